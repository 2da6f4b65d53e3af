"""Readings with the record of each, and with the values that they replaced."""

from collections.abc import Iterator
from dataclasses import replace
from math import isnan

import numpy as np

from ventledger_calculations._history import Evaluation
from ventledger_contracts.api import Page, Paging
from ventledger_contracts.events import ReadingsRecorded
from ventledger_contracts.ledger import Event, Query
from ventledger_contracts.plant import MONITOR_PERIODS
from ventledger_contracts.why import ChainReading, RecordedReading
from ventledger_rules import spans_of
from ventledger_series import Batch, Series, Spans, counting_readings, joined, moment


class Sourced:
    """Every value that was ever recorded for some tags in a span, by time and then by tag."""

    def __init__(self, asked: Evaluation, tags: list[str], start: int, end: int) -> None:
        self._setup = setup = asked.setup
        self._tags = [tag for tag in tags if tag in setup.units]
        self.events: dict[int, Event] = {}
        parts, origins = [], []
        units = {tag: setup.units[tag] for tag in self._tags}
        query = Query(
            upto=setup.position,
            types=(ReadingsRecorded.event_type,),
            during=(moment(start), moment(end - 1)),
            attachments=True,
        )
        for event in asked.bus.read(setup.plant_id, query) if units else ():
            for tag, series in counting_readings([Batch.of(event)], units, start, end):
                if len(series):
                    parts.append(series)
                    origins.append((self._tags.index(tag), event.position))
                    self.events[event.position] = replace(event, attachment=b"")
        series = joined(parts)
        lengths = [len(part) for part in parts]
        owners, records = np.array(origins, np.int64).reshape(-1, 2).repeat(lengths, axis=0).T
        order = np.lexsort((records, owners, series.times))
        self._series: Series = series.take(order)
        self._owners, self._records = owners[order], records[order]
        differs = (np.diff(self._series.times) != 0) | (np.diff(self._owners) != 0)
        self._lasts = np.flatnonzero(np.append(differs, True)[: len(order)])

    def __len__(self) -> int:
        return len(self._lasts)

    def page(self, paging: Paging, counted: dict[str, Spans]) -> Page[ChainReading]:
        following = min(paging.cursor + paging.limit, len(self))
        items = list(self._readings(range(paging.cursor, following), counted))
        return Page(items=items, next=following if following < len(self) else None)

    def _readings(self, numbers: range, counted: dict[str, Spans]) -> Iterator[ChainReading]:
        series, periods = self._series, self._setup.periods(tags=self._tags)
        counts, kinds = np.zeros(len(series), bool), np.full(len(series), "", object)
        for owner, tag in enumerate(self._tags):
            own = (self._owners == owner) & series.good
            counts |= own & counted[tag].hold(series.times)
            for kind in MONITOR_PERIODS:
                spans = spans_of(p for p in periods if (p.kind, p.tag) == (kind, tag))
                kinds[own & spans.hold(series.times)] = kind
        for number in numbers:
            first, last = self._lasts[number - 1] + 1 if number else 0, self._lasts[number]
            *replaced, reading = map(self._reading, range(first, last + 1))
            tag = self._tags[self._owners[last]]
            yield ChainReading(
                **dict(reading) | {"quality": kinds[last] or reading.quality},
                tag=tag,
                unit=self._setup.units[tag],
                counts=bool(counts[last]) and not kinds[last],
                replaced=replaced,
            )

    def _reading(self, index: int) -> RecordedReading:
        series = self._series
        value, label = float(series.values[index]), series.labels[series.codes[index]]
        return RecordedReading(
            time=moment(int(series.times[index]), self._setup.plant.zone),
            value=None if isnan(value) else value,
            quality=label.quality,
            text=label.text,
            record=int(self._records[index]),
        )
