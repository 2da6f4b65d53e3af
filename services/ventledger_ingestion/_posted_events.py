"""Entries posted as CloudEvents 1.0: structured, batched or binary."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from datetime import UTC
from functools import partial
from typing import Any
from urllib.parse import unquote

from ventledger_contracts.api import Acknowledgement, CloudEvent
from ventledger_contracts.base import suggestion
from ventledger_contracts.entries import ENTRY_TYPES, OPERATING_TYPES
from ventledger_contracts.errors import Forbidden, Location, Refusal, field_path
from ventledger_contracts.ledger import OWN_SOURCE, Guard
from ventledger_contracts.plant import Entry, Plant
from ventledger_ingestion._entries import Offered, check_entries, entry_event
from ventledger_ingestion._intake import Intake
from ventledger_ingestion._posted_json import one_by_one, whole
from ventledger_ingestion._submitted import reports_on_entry, without_reason
from ventledger_rules import Setup
from ventledger_service import parsed


def post_events(
    intake: Intake,
    plant: str,
    body: bytes,
    headers: Mapping[str, str],
    actor: str,
    *,
    is_system: bool,
) -> Acknowledgement:
    envelopes = _envelopes(body, headers, OPERATING_TYPES if is_system else ENTRY_TYPES)

    def work(setup: Setup, guard: Guard) -> Acknowledgement:
        known = setup.get(Plant, plant)
        offered: dict[str, Offered] = {}
        for at, envelope in envelopes:
            place = partial(_place, [*at, "data"])
            # A plant's own entry needs no zone, and may be here to mend it.
            zone = known.zone if known and envelope.type != Plant.event_type else UTC
            entry: Entry = parsed(ENTRY_TYPES[envelope.type], envelope.data, zone, place)
            if isinstance(entry, Plant):
                known = entry
            elif known is None:
                raise Refusal(f"there is no plant {plant!r} yet; send its `plant` event first")
            if entry.subject in offered:
                message = f"{entry.subject} is in this batch twice; send its revision afterwards"
                raise Refusal.at(place(["id"]), message)
            offered[entry.subject] = Offered(entry, place)
        _, entries, warnings = check_entries(setup, list(offered.values()), intake.latest)
        for entry, item in zip(entries, offered.values(), strict=True):
            submitted = [] if entry.revision_reason else reports_on_entry(setup, entry)
            remedy = "`revision_reason`"
            warnings += without_reason(item.place([]), submitted, remedy, is_system=is_system)
        events = []
        for entry, (_, envelope) in zip(entries, envelopes, strict=True):
            event = entry_event(entry, source=envelope.source, id=envelope.id, actor=actor)
            events.append(replace(event, occurred_at=event.occurred_at or envelope.time))
        receipts = intake.bus.submit(plant, events, guard)
        position = max(receipt.position for receipt in receipts)
        return Acknowledgement(position=position, receipts=receipts, warnings=warnings)

    return intake.guarded(plant, work)


def _place(prefix: Location, key: Location) -> str:
    return field_path([*prefix, *key]) or "body"


def _envelopes(
    body: bytes, headers: Mapping[str, str], allowed: Collection[str]
) -> list[tuple[Location, CloudEvent]]:
    items: Iterable[tuple[Location, Any]] = one_by_one(body)
    if "ce-specversion" in headers:
        attributes = {k[3:]: unquote(v) for k, v in headers.items() if k.startswith("ce-")}
        items = [([], attributes | {"data": whole(body)})]
    envelopes: list[tuple[Location, CloudEvent]] = []
    for at, item in items:
        envelope = parsed(CloudEvent, item, place=partial(_place, at))
        if envelope.type not in ENTRY_TYPES:
            message = (
                f"{envelope.type!r} cannot be posted; {suggestion(envelope.type, ENTRY_TYPES)}"
            )
            raise Refusal.at(_place(at, ["type"]), message)
        if envelope.type not in allowed:
            raise Forbidden(f"this role cannot post {envelope.type}; an engineer can")
        if envelope.source.startswith(OWN_SOURCE):
            raise Refusal.at(_place(at, ["source"]), f"{OWN_SOURCE} is reserved; name the sender")
        envelopes.append((at, envelope))
    if not envelopes:
        raise Refusal.at("body", "the batch is empty; send at least one event")
    return envelopes
