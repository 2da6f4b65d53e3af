"""Readings that a plant system posts."""

from collections.abc import Iterator
from uuid import uuid4

import numpy as np
from numpy.typing import NDArray

from ventledger_contracts.api import Acknowledgement
from ventledger_contracts.errors import Refusal
from ventledger_contracts.ledger import OWN_SOURCE
from ventledger_contracts.monitors import Monitor
from ventledger_ingestion._intake import Intake, readings_event
from ventledger_ingestion._posted_columns import posted_columns
from ventledger_ingestion._posted_values import measured
from ventledger_ingestion._submitted import reports_on_readings, without_reason
from ventledger_series import WEEK, Batch, Series, pack


def post_readings(
    intake: Intake,
    plant: str,
    body: bytes,
    actor: str,
    idempotency_key: str | None,
    *,
    is_system: bool,
) -> Acknowledgement:
    setup = intake.equipment.at(plant)
    try:
        posted = posted_columns(body, setup, intake.latest)
    except Refusal:
        intake.require_clock(plant)
        raise
    names = dict.fromkeys(posted.tags)
    declared = {name: monitor for name in names if (monitor := setup.monitor_named(name))}
    monitors = list({monitor.tag: monitor for monitor in declared.values()}.values())
    number_of = {monitor.tag: number for number, monitor in enumerate(monitors)}
    owner_of = {name: number_of[monitor.tag] for name, monitor in declared.items()}
    owners = np.array(list(map(owner_of.__getitem__, posted.tags)))
    series = measured(posted, monitors, owners)
    # A key belongs to its sender's name, so that it outlives a change of token.
    sender = actor.rpartition("#")[0] or actor
    batch = Batch.joining(_frames(series, monitors, owners))
    submitted = [] if posted.reason else reports_on_readings(setup, batch.frames)
    flags = without_reason("readings", submitted, "`reason`", is_system=is_system)
    event = readings_event(
        batch,
        reason=posted.reason,
        source=f"{OWN_SOURCE}post/{sender}",
        id=idempotency_key or uuid4().hex,
        actor=actor,
    )
    receipts = intake.bus.submit(plant, [event])
    warnings = [
        f"{monitor.tag}: {count:,} of the readings are invalid; they are kept but enter no average"
        for monitor, count in zip(monitors, np.bincount(owners[~series.good]), strict=False)
        if count
    ]
    return Acknowledgement(
        position=receipts[0].position, receipts=receipts, warnings=flags + warnings
    )


def _frames(series: Series, monitors: list[Monitor], owners: NDArray[np.intp]) -> Iterator[Batch]:
    """One for each week, holding every tag: a frame for each would outweigh a minute's post."""
    units = {monitor.tag: monitor.unit for monitor in monitors}
    weeks = series.times // WEEK
    order = np.lexsort((series.times, owners, weeks))
    for rows in np.split(order, np.flatnonzero(np.diff(weeks[order])) + 1):
        counts = zip(units, np.bincount(owners[rows]).tolist(), strict=False)
        yield pack(series.take(rows), {tag: count for tag, count in counts if count}, units)
