"""What stands between a source's records and a showing of compliance."""

from collections.abc import Iterator

from ventledger_contracts.process_vents import TreDetermination
from ventledger_rules._duties import Gap
from ventledger_rules._limits import above
from ventledger_rules.engine import cited
from ventledger_rules.programs.process_vents._terms import VentTerms
from ventledger_rules.programs.process_vents._timeline import Stage, Timeline
from ventledger_rules.programs.process_vents.tre._working import printed_tre


def standing_gaps(timeline: Timeline) -> Iterator[Gap]:
    source, terms, recorded = timeline.source, timeline.terms, timeline.setup.recorded
    if source.commenced is None and source.startup > (last := terms.commenced_by).value:
        text = (
            f"`commenced` is not stated. If construction began after {last.value}, subpart "
            f"{terms.successor} applies in place of subpart {terms.name}."
        )
        yield Gap("commenced-missing", text, f"40 CFR {last.cite}", recorded)
    for stage in timeline.stages:
        spans = recorded.within(stage.start, stage.end)
        is_unmonitored = stage.status == "exempt" and stage.tre is not None
        if is_unmonitored and terms.initial_tre_test and not _has_test_data(timeline):
            text = "Its TRE index rests on estimates alone; record the initial test for it."
            yield Gap("tre-test-missing", text, f"40 CFR {terms.initial_tre_test}", spans)
        if stage.status in ("other-subpart", "part-65"):
            yield Gap(f"not-evaluated/{stage.status}", stage.reason, stage.citation, spans)
        elif stage.status == "subject" and (unshown := _unshown(stage, terms)):
            key, text, paragraphs = unshown
            since = timeline.setup.day_of(stage.start)
            yield Gap(f"{key}/{since}", text, f"40 CFR {paragraphs}", spans)


def _has_test_data(timeline: Timeline) -> bool:
    entries = (timeline.setup.standing(item.entry) for item in timeline.tre.determined)
    return any(not isinstance(e, TreDetermination) or e.basis == "test-data" for e in entries)


def _unshown(stage: Stage, terms: VentTerms) -> tuple[str, str, str] | None:
    """What an option that has no device lacks: a key, a sentence and its paragraphs."""
    option, limit = stage.choice.option, terms.control_at_or_below_tre
    paragraph = terms.paragraphs[option]
    if option in terms.exemptions and stage.exemption is None:
        text = (
            f"No determination shows that the vent is exempt under {paragraph}. One is needed at "
            "first, after a process change, and after a test that is past the limit."
        )
        return "exemption-not-shown", text, paragraph
    if stage.exemption:
        text = (
            f"{stage.exemption.conclusion} It must comply with {terms.cite.standards}; record "
            "an election of how it does."
        )
        return "exemption-lost", text, paragraph
    if option == "tre" and stage.tre is None:
        text = "No TRE determination describes the vent as it runs, so its index is not known."
        return "tre-missing", text, cited(paragraph, terms.cite.tre, terms.cite.recalculation)
    if stage.tre is not None and not above(stage.tre, limit.value):
        text = (
            f"The TRE index is {printed_tre(stage.tre, terms)}, not greater than {limit.value}, "
            "while the source relies on it; the vent needs a control device."
        )
        return "tre-too-low", text, limit.cite
    return None
