"""Puts a trend together."""

from pydantic import TypeAdapter, ValidationError
from sqlalchemy import Connection

from ventledger_calculations._findings import stored_findings
from ventledger_calculations._readings import StoredReadings
from ventledger_calculations._trend._record import Record
from ventledger_calculations._trend._rules import Rules, is_of_cycles
from ventledger_contracts.base import suggestion
from ventledger_contracts.errors import NotFound, Refusal, faults_from
from ventledger_contracts.monitors import STATE_PARAMETERS
from ventledger_contracts.plant import Device, Source
from ventledger_contracts.results import Occurrence
from ventledger_contracts.times import Moment, ReportingPeriod
from ventledger_contracts.trends import ListedMonitor, MonitorTrend, TrendQuery
from ventledger_rules import Setup, explained, tags_of_label
from ventledger_series import micros, moment

_MOMENTS = TypeAdapter(dict[str, Moment])


def monitors_of(setup: Setup) -> dict[str, ListedMonitor]:
    owners: list[Device | Source] = [*setup.all(Device), *setup.all(Source)]
    listed = {
        m.tag: ListedMonitor(
            tag=m.tag,
            parameter=m.parameter,
            unit=m.unit,
            description=m.description,
            device=owner.id if isinstance(owner, Device) else None,
            source=owner.id if isinstance(owner, Source) else None,
            threshold=(m.threshold or 0) if m.parameter in STATE_PARAMETERS else None,
            longest_hold_hours=held.longest_hold.to("hr") if (held := m.store_on_change) else None,
        )
        for owner in owners
        for m in owner.monitors
    }
    return dict(sorted(listed.items()))


def trend_of(
    connection: Connection, setup: Setup, readings: StoredReadings, asked: TrendQuery
) -> MonitorTrend:
    zone = setup.plant.zone
    if not (monitor := setup.monitor_named(asked.tag)):
        hint = suggestion(asked.tag, setup.monitors)
        raise NotFound(f"no monitor has the tag {asked.tag!r}; {hint}")
    listed = setup.derived(monitors_of)[monitor.tag]
    span = Record.widened(*_asked_span(setup, asked))
    start, end = (moment(time, zone) for time in span)
    rules = Rules(setup, readings, listed, *span)
    record = Record(setup, readings, monitor, rules.view, *span)
    found = stored_findings(connection, setup.plant_id, (start, end))
    findings = [
        explained(setup, f, position) for f, position in found if _is_about(setup, f, listed)
    ]
    buckets = record.buckets()
    return MonitorTrend(
        start=start,
        end=end,
        monitor=listed,
        rules=list(rules.views),
        bucket_seconds=record.bucket_seconds,
        buckets=buckets,
        readings=record.readings(),
        averages=rules.averages(record.gaps),
        limits=rules.limits(),
        findings=sorted(findings, key=lambda finding: (finding.start, finding.id)),
        gaps=setup.described(record.gaps),
        invalid=setup.described(record.invalid),
        periods=rules.periods(),
        latest_reading=None if buckets else record.latest_reading(),
    )


def _asked_span(setup: Setup, asked: TrendQuery) -> tuple[int, int]:
    zone = setup.plant.zone
    if asked.period:
        start, end = ReportingPeriod.parse(asked.period).bounds(zone)
        return micros(start), micros(end)
    try:
        given = {"start": asked.start, "end": asked.end}
        start, end = _MOMENTS.validate_python(given, context={"zone": zone}).values()
    except ValidationError as error:
        raise Refusal.of(faults_from(error.errors(), lambda at: str(at[0]))) from None
    if end <= start:
        raise Refusal.at("end", "this is not after `start`; put the earlier time first")
    return micros(start), micros(end)


def _is_about(setup: Setup, finding: Occurrence, monitor: ListedMonitor) -> bool:
    about = [(finding.tag, finding.parameter), *((d.tag, d.parameter) for d in finding.deviations)]
    return any(
        monitor.tag in tags_of_label(setup, label)
        if label
        else is_of_cycles(monitor, finding.device, parameter)
        for label, parameter in about
    )
