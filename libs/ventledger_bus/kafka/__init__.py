"""The bus across processes: events go in through Kafka, and are read back from records."""

from ventledger_bus.kafka._broker import Broker, Outgoing
from ventledger_bus.kafka._bus import KafkaBus
from ventledger_bus.kafka._listener import Listener
from ventledger_bus.kafka._parts import PART_BYTES, Parts
from ventledger_bus.kafka._settings import KafkaSettings
from ventledger_bus.kafka._topics import USES, Topic, group_id, rights_of

__all__ = [
    "PART_BYTES",
    "USES",
    "Broker",
    "KafkaBus",
    "KafkaSettings",
    "Listener",
    "Outgoing",
    "Parts",
    "Topic",
    "group_id",
    "rights_of",
]
