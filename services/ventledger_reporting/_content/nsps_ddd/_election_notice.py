"""The notice of a change of compliance option, 60.565(l)."""

from datetime import timedelta

from ventledger_contracts.document import Block, Document, Paragraph, Section
from ventledger_contracts.errors import Refusal
from ventledger_contracts.nsps_ddd import PolymerElection, PolymerSection
from ventledger_documents import cell, stacked
from ventledger_reporting._content._duties import duties_listing
from ventledger_reporting._content._frame import framed
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._wording import NOT_RECORDED, long_date, table
from ventledger_rules.nsps_ddd import provision_before

_CITATION = "40 CFR 60.565(l)"


def election_notice(material: Material) -> tuple[Material, Document]:
    setup, period = material.setup, material.period
    elections = [
        election
        for election in sorted(setup.all(PolymerElection), key=lambda each: each.effective)
        if election.source in material.sources
        and election.effective - timedelta(days=90) <= period.last
        and election.effective >= period.first
    ]
    if not elections:
        message = "holds no change of option, nor any of the 90 days before one"
        raise Refusal.at("period", f"{message}; `ventledger calendar` gives each notice's period")
    material = material.about(election.source for election in elections)
    summary: list[Block] = [
        Paragraph(text=_statement(election, provision_before(setup, election)))
        for election in elections
    ]
    rows = []
    for election in elections:
        source = setup.get(PolymerSection, election.source)
        rows.append(
            [
                stacked(source=election.source, description=source.description if source else None),
                cell.day(election.effective),
                provision_before(setup, election),
                election.provision,
                election.description or NOT_RECORDED,
            ]
        )
    subjects = {election.subject for election in elections}
    duties = [duty for duty in material.statement.duties if duty.entry in subjects]
    changes = table(["Source", "From", "Before", "After", "What changes"], rows)
    return material, framed(
        material,
        title="Notice of a change of compliance option",
        subtitle="NSPS subpart DDD: VOC emissions from the polymer manufacturing industry",
        citation=_CITATION,
        summary=summary,
        sections=[
            Section(title="Changes", citation=_CITATION, blocks=[changes]),
            Section(title="Duties", citation=_CITATION, blocks=[duties_listing(duties, "None.")]),
        ],
        basis=[
            "The rule asks for the test upon implementing the change and sets no period, so it is "
            "shown as due on that day. This notice shows no compliance with any provision."
        ],
    )


def _statement(election: PolymerElection, before: str) -> str:
    text = (
        f"From {long_date(election.effective)}, {election.source} complies with "
        f"40 CFR {election.provision}"
    )
    if before == election.provision:
        return f"{text}, as it did before. 60.565(l) calls for no performance test."
    return (
        f"{text}, in place of {before}. Upon that change, a performance test under 60.564 is "
        "required."
    )
