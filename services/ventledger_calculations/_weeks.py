"""A week's readings from the ledger, without reading its every post again and again."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import chain, islice, takewhile

from pydantic import TypeAdapter
from sqlalchemy import Connection, bindparam, select

from ventledger_bus import Bus
from ventledger_calculations._tables import gathered_weeks
from ventledger_contracts.events import Frame
from ventledger_rules import Setup
from ventledger_series import WEEK, Batch, Series, Units, counting_readings, gathered, micros
from ventledger_service import batches_between, checked, put

_MOST_LOOSE = 30
_WEEKS_AHEAD = 26
_SMALL_BYTES = 2**18
_FRAMES = TypeAdapter(list[Frame])
_GATHERED = select(gathered_weeks).where(
    gathered_weeks.c.plant == bindparam("plant"), gathered_weeks.c.week == bindparam("week")
)


@dataclass(frozen=True)
class Weeks:
    """As of `setup.position` records."""

    bus: Bus
    connection: Connection
    setup: Setup
    _ahead: dict[int, list[Batch]] = field(default_factory=dict)

    def counting(self, week: int, units: Units) -> Iterator[tuple[str, Series]]:
        return counting_readings(self.batches(week), units, week * WEEK, (week + 1) * WEEK)

    def batches(self, week: int, wanted: Collection[int] = ()) -> list[Batch]:
        """`wanted` has the weeks that will be asked for next."""
        if (batches := self._ahead.pop(week, None)) is None:
            batches = self._batches(week)
            if sum(len(batch.attachment) for batch in batches) < _SMALL_BYTES:
                self._read_ahead(week + 1, wanted)
        return batches

    def _read_ahead(self, first: int, wanted: Collection[int]) -> None:
        """Asking the ledger costs more than decoding a small week, so ask for many at once."""
        weeks = list(takewhile(wanted.__contains__, range(first, first + _WEEKS_AHEAD)))
        if len(weeks) < 2:
            return
        span = first * WEEK, (weeks[-1] + 1) * WEEK
        found = batches_between(self.bus, self.setup.plant_id, *span, self.setup.position)
        if len(batches := list(islice(found, _MOST_LOOSE + 1))) > _MOST_LOOSE:
            return
        self._ahead.update({week: [] for week in weeks})
        for batch in (batch for batch in batches if batch.frames):
            start = micros(min(frame.first for frame in batch.frames)) // WEEK
            end = micros(max(frame.last for frame in batch.frames)) // WEEK
            for week in range(max(start, first), min(end, weeks[-1]) + 1):
                self._ahead[week].append(batch)

    def _batches(self, week: int) -> list[Batch]:
        plant, upto = self.setup.plant_id, self.setup.position
        key, span = {"plant": plant, "week": week}, (week * WEEK, (week + 1) * WEEK)
        row = next(iter(checked(self.connection, _GATHERED, key)), None)
        is_later = row is not None and row.position > upto
        earlier, after = [], 0
        if row and not is_later:
            earlier, after = (
                [Batch(_FRAMES.validate_json(row.frames), row.attachment)],
                row.position,
            )
        loose = batches_between(self.bus, plant, *span, upto, after)
        batches = [*earlier, *islice(loose, _MOST_LOOSE + 1)]
        if len(batches) - len(earlier) <= _MOST_LOOSE:
            return batches
        batch = gathered(chain(batches, loose), *span)
        if not is_later:
            frames = _FRAMES.dump_json(batch.frames).decode()
            stored = {"position": upto, "frames": frames, "attachment": batch.attachment}
            put(self.connection, gathered_weeks, [key | stored])
        return [batch]
