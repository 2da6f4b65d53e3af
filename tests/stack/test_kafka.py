"""What Kafka's limits and stray messages do to the product."""

import ast
import json
import random
import threading
from contextlib import closing
from datetime import UTC, datetime, timedelta

import psycopg
import pytest
from kafka import KafkaProducer
from kafka.errors import MessageSizeTooLargeError

from harness import StackProduct, new_plant_id, steady
from paths import ROOT
from processes import wait_until
from ventledger_bus.kafka import Broker, KafkaSettings, Outgoing, Topic
from ventledger_contracts.errors import Unavailable
from ventledger_contracts.ledger import NewEvent, Query

MIB = 2**20


@pytest.fixture
def product(stack):
    with closing(StackProduct(stack)) as product:
        yield product


def test_the_broker_keeps_its_default_limit(stack):
    with (
        closing(
            KafkaProducer(bootstrap_servers=stack.kafka_servers, max_request_size=4 * MIB)
        ) as producer,
        pytest.raises(MessageSizeTooLargeError),
    ):
        producer.send("ventledger.submitted", bytes(2 * MIB)).get(20)


def test_large_attachments_and_data_come_back_byte_for_byte(kafka_bus):
    plant, noise = new_plant_id(), random.Random(1)
    # Together they are more than one page of a read.
    contents = [
        ("{}", noise.randbytes(9 * MIB)),
        (json.dumps(noise.randbytes(MIB).hex()), b""),
        ("{}", noise.randbytes(3 * MIB + 1)),
    ]
    envelope = {"source": "lab", "actor": "ann", "type": "a.b.c", "schema_version": 1}
    events = [
        NewEvent(id=str(n), data=data, attachment=attachment, **envelope)
        for n, (data, attachment) in enumerate(contents)
    ]
    assert [receipt.position for receipt in kafka_bus.submit(plant, events)] == [1, 2, 3]
    read = kafka_bus.read(plant, Query(attachments=True))
    assert [(e.data, e.attachment) == c for e, c in zip(read, contents, strict=True)] == [True] * 3


def test_a_batch_of_readings_that_does_not_compress_is_recorded_whole(bayou):
    start, noise = datetime(2026, 4, 1, 5, tzinfo=UTC), random.Random(2)
    values = [noise.uniform(1560, 1700) for _ in range(400_000)]
    rows = (f"{(start + timedelta(seconds=n)).isoformat()},{v!r}" for n, v in enumerate(values))
    bayou.import_files(("noise.csv", "\n".join(["Time,TI-101", *rows])))

    params = {"tag": "TI-101", "cursor": 0, "limit": 100_000, "period": "2026-04-05..2026-04-05"}
    last_day = bayou.call("GET", "readings", params=params)["items"]
    assert [reading["value"] for reading in last_day] == values[4 * 86_400 :]
    counts = [f["counts"][0] for entry in bayou.log("readings") for f in entry["data"]["frames"]]
    assert sum(counts) == len(values)
    with psycopg.connect(bayou.stack.database_url("records")) as database:
        query = "SELECT sum(length(attachment)) FROM payloads WHERE plant = %s"
        assert database.execute(query, [bayou.plant]).fetchone()[0] > 2 * MIB


def test_garbage_on_every_partition_of_every_topic_stops_nothing(bayou, stack):
    def part(number, of):
        return [("message", b"m%d" % of), ("part", b"%d" % number), ("parts", b"%d" % of)]

    garbage = [
        (None, b"\xff\x00", None),
        (b"\xff", None, None),
        (b"k", b"{}", part(0, 1)),
        (b"k", b"never finished", part(0, 2)),
        (b"k", b"out of range", part(7, 1)),
    ]
    pids = {name: part.pid for name, part in stack.parts.items()}
    with closing(KafkaProducer(bootstrap_servers=stack.kafka_servers)) as producer:
        sent = [
            producer.send(topic, value, key, headers, partition)
            for topic in ("ventledger.submitted", "ventledger.answers", "ventledger.recorded")
            for partition in producer.partitions_for(topic)
            for key, value, headers in garbage
        ]
        for future in sent:
            future.get(20)

    bayou.post(steady("TI-101", "2026-04-01T00:00", "2026-04-01T03:00", 1500))
    wait_until(lambda: any("exceedance" in json.dumps(entry) for entry in bayou.log("finding")))
    assert {name: part.pid for name, part in stack.parts.items() if part.ready()} == pids
    for service in ("records", "calculations", "reporting"):
        logs = [stack.parts[f"{service}-{n}"].log_path for n in range(2)]
        wait_until(lambda logs=logs: any("skipped a message" in log.read_text() for log in logs))


def test_no_private_name_of_the_kafka_library_is_used():
    private = [
        ast.unparse(node)
        for path in (ROOT / "libs" / "ventledger_bus" / "kafka").glob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Attribute)
        and node.attr.startswith("_")
        and ast.unparse(node.value) not in ("self", "super()")
    ]
    assert private == []


def test_a_send_that_failed_leaves_nothing_running_to_deliver_it_later(stack):
    def senders():
        return [t for t in threading.enumerate() if t.name == "ventledger-frozen-network-thread"]

    settings = KafkaSettings(
        kafka_servers=stack.kafka_servers, kafka_topic_prefix="frozen", kafka_partitions=1
    )
    with closing(Broker(settings, "frozen")) as broker:
        wait_until(lambda: broker.is_up)
        broker.send(Topic.SUBMITTED, "key", [Outgoing(b"taken")])
        [sender] = senders()
        stack.parts["kafka"].pause()
        try:
            threading.Timer(0.3, broker.close).start()
            with pytest.raises(Unavailable):
                broker.send(Topic.SUBMITTED, "key", [Outgoing(b"refused")])
            sender.join(3)
            assert not sender.is_alive()
        finally:
            stack.parts["kafka"].resume()
