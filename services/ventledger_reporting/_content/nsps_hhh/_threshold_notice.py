"""An exempt facility's notice that it has passed 500 Mg in 12 months, 60.604(b)."""

from ventledger_contracts.document import Block, Document, Paragraph, Section, Working
from ventledger_contracts.errors import Refusal
from ventledger_contracts.nsps_hhh import FiberMonthResult
from ventledger_contracts.times import months_after
from ventledger_reporting._content._duties import duties_listing
from ventledger_reporting._content._frame import framed
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._wording import (
    NOT_RECORDED,
    attention,
    figure_against,
    operand,
    table,
)
from ventledger_reporting._content.nsps_hhh import _shared
from ventledger_rules.nsps_hhh import named

_CITATION = "40 CFR 60.604(b)"


def threshold_notice(material: Material) -> tuple[Material, Document]:
    results = [r for r in material.calculations(FiberMonthResult) if r.total]
    shown: dict[str, FiberMonthResult] = {}
    # The month that calls for the notice; without one, the period's last.
    for result in (r for r in results if r.day in material.period):
        known = shown.get(result.source)
        if not (known and known.total and known.total.calls_for_notice):
            shown[result.source] = result
    if not shown:
        message = "holds no ended month of a source with `exempt: true`"
        raise Refusal.at("period", f"{message}; `ventledger calendar` gives each notice's period")
    material = material.about(shown)
    duties = [
        duty
        for duty in material.statement.duties
        if duty.source in shown and duty.id.startswith(("hhh-threshold", "hhh-initial"))
    ]
    return material, framed(
        material,
        title="Notice of fiber production against 500 Mg",
        subtitle=_shared.SUBTITLE,
        citation=_CITATION,
        summary=[_statement(result) for result in shown.values()],
        sections=[
            *(_production(material, last, results) for last in shown.values()),
            Section(title="Duties", blocks=[duties_listing(duties, "None arises.")]),
            _shared.facilities_section(material),
        ],
        basis=[
            "The 30 days count from the end of the twelfth month. The facility is taken to be "
            "subject to the standard from the next month on, even if its production falls again."
        ],
    )


def _statement(result: FiberMonthResult) -> Paragraph:
    assert result.total is not None
    total = result.total
    text = (
        f"In the 12 calendar months to {named(result.month)}, {result.source} extruded "
        f"{'at least ' * bool(total.missing)}{figure_against(total.megagrams, 500)} Mg of fiber"
    )
    if total.is_over:
        return attention(f"{text}, which exceeds 500 Mg (551 ton).")
    if total.missing:
        return attention(f"{text}. Not evaluated: it lacks {named(*total.missing)}.")
    return Paragraph(text=f"{text}, which does not exceed 500 Mg. No notice is required for it.")


def _production(
    material: Material, last: FiberMonthResult, results: list[FiberMonthResult]
) -> Section:
    assert last.total is not None
    first = months_after(last.month, -11)
    year = [r for r in results if r.source == last.source and first <= r.month <= last.month]
    rows = [
        [
            named(r.month),
            NOT_RECORDED if r.extruded_megagrams is None else operand(r.extruded_megagrams),
            material.record(r.record) if r.record else "",
        ]
        for r in year
    ]
    totals = [(r.month, r.total.megagrams, 500.0) for r in year if r.total and not r.total.missing]
    blocks: list[Block] = [
        table(["Month", "#Extruded fiber, Mg", "#Record"], rows),
        Working(title="The 12-month total", steps=[last.total.working]),
        *_shared.monthly_chart(material, f"{last.source}: 12-month total", "Mg", totals),
    ]
    return Section(title=f"Production of {last.source}", citation=_CITATION, blocks=blocks)
