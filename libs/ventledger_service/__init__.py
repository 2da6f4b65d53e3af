"""What every service is built from: a database, a follower, HTTP. Internal to Ventledger."""

from ventledger_service._as_of import ledger_as_of
from ventledger_service._clock import CLOCK_SLACK, checked_time, is_ahead
from ventledger_service._crowded_json import is_crowded
from ventledger_service._database import Database, Storage, upsert
from ventledger_service._derived import DerivedDataDamaged, checked, derived_table, put
from ventledger_service._follower import Delivered, Follower, positions_table
from ventledger_service._http import ACTOR_HEADER, Actor, paged, parsed, service_app
from ventledger_service._internal import Check, internal_app, require_all
from ventledger_service._keeper import Keeper
from ventledger_service._retention import (
    HOLD_TYPES,
    LONG_AGO,
    disposal_of,
    holds_of,
    late_record,
    require_records,
    require_reportable,
)
from ventledger_service._telemetry import log_as_json
from ventledger_service._views import (
    Now,
    Setups,
    batches_between,
    event_at,
    own_event,
    readings_between,
)

__all__ = [
    "ACTOR_HEADER",
    "CLOCK_SLACK",
    "HOLD_TYPES",
    "LONG_AGO",
    "Actor",
    "Check",
    "Database",
    "Delivered",
    "DerivedDataDamaged",
    "Follower",
    "Keeper",
    "Now",
    "Setups",
    "Storage",
    "batches_between",
    "checked",
    "checked_time",
    "derived_table",
    "disposal_of",
    "event_at",
    "holds_of",
    "internal_app",
    "is_ahead",
    "is_crowded",
    "late_record",
    "ledger_as_of",
    "log_as_json",
    "own_event",
    "paged",
    "parsed",
    "positions_table",
    "put",
    "readings_between",
    "require_all",
    "require_records",
    "require_reportable",
    "service_app",
    "upsert",
]
