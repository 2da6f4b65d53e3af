"""What stands between a source's records and a showing of compliance."""

from collections.abc import Iterator

from ventledger_rules._duties import Gap
from ventledger_rules._limits import above
from ventledger_rules.programs.process_vents._applicability import IIIA_PROPOSED
from ventledger_rules.programs.process_vents._timeline import Timeline
from ventledger_rules.programs.process_vents.tre._working import CONTROL_LIMIT, printed_tre


def standing_gaps(timeline: Timeline) -> Iterator[Gap]:
    source = timeline.source
    if source.commenced is None and source.startup > IIIA_PROPOSED:
        text = (
            f"`commenced` is not stated. If construction began after {IIIA_PROPOSED}, subpart "
            "IIIa applies in place of subpart III."
        )
        yield Gap("commenced-missing", text, "40 CFR 60.610(b)", timeline.setup.recorded)
    for stage in timeline.stages:
        spans = timeline.setup.recorded.within(stage.start, stage.end)
        since = timeline.setup.day_of(stage.start)
        if stage.status in ("other-subpart", "part-65"):
            yield Gap(f"not-evaluated/{stage.status}", stage.reason, stage.citation, spans)
        elif stage.status != "subject" or stage.choice.option != "tre":
            continue
        elif stage.tre is None:
            text = "No TRE determination describes the vent as it runs, so its index is not known."
            yield Gap(f"tre-missing/{since}", text, "40 CFR 60.612(c), 60.614(f), (g)", spans)
        elif not above(stage.tre, CONTROL_LIMIT):
            text = (
                f"The TRE index is {printed_tre(stage.tre)}, not greater "
                "than 1.0, while the source relies on it; the vent needs a control device."
            )
            yield Gap(f"tre-too-low/{since}", text, "40 CFR 60.612(c)", spans)
