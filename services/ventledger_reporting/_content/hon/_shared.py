"""The accounts and the wording that the HON's reports share."""

from collections.abc import Iterable, Sequence
from datetime import timedelta
from typing import TypeVar

from ventledger_contracts.document import Block, Document, Section
from ventledger_contracts.hon.average import AverageAccount
from ventledger_contracts.hon.points import EmissionPoint, TableOverride
from ventledger_contracts.hon.results import (
    DeviceAccount,
    EquipmentAccount,
    HonCalculation,
    PointAccount,
)
from ventledger_contracts.hon.settings import HonSettings
from ventledger_contracts.plant import Device, Entry
from ventledger_contracts.results import Account
from ventledger_reporting._content._frame import framed
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._wording import listing, operand, table, words

_A = TypeVar("_A", bound=Account)
_E = TypeVar("_E", bound=Entry)
SUBTITLE = "NESHAP subpart G (the HON): organic HAP from SOCMI process units"

DAYS_BASIS = (
    "A daily average is the mean of all the operating day's valid readings, and a day is reported "
    "with the period in which it starts. An operating hour is a clock hour with any time that "
    "counts; it is valid when each of its quarter-hours that has such time has a valid reading. "
    "The tests of data apply to each parameter alone. A device has at most one excursion a day, a "
    "range includes its ends, and the earliest excursions of a semiannual period are the excused "
    "ones. A point is taken to operate unless a recorded period says otherwise, and a shared "
    "device operates when any of its points does."
)
UPSETS_BASIS = (
    "Until the 2024 amendments apply to a point, its startups, shutdowns and malfunctions are left "
    "out of averages and of the tests of data, unless the plant recorded that it did not operate "
    "as 63.102(a)(4) requires. From that day they count."
)
INSPECTIONS_BASIS = (
    "Months, half-years and years of inspection are the calendar's. A delayed repair is due by the "
    "end of the next recorded shutdown of any of the equipment's points."
)
NOT_COVERED = (
    "Of the 2024 amendments, this report does not cover fenceline monitoring, the ethylene oxide "
    "controls, the dioxin and furan limit, the flare rules of 63.108, pressure relief devices, "
    "maintenance vents, the changes for storage vessels and adsorbers, or the volume and "
    "concentration of bypassed gas. Nor does it hold the storage vessel reports of 63.122."
)
NOT_EVALUATED = "Not evaluated. The records do not reach into this period."


def hon_document(
    material: Material,
    title: str,
    paragraph: str,
    summary: Sequence[Block],
    sections: Sequence[Section],
    basis: Sequence[str] = (),
) -> tuple[Material, Document]:
    return material, framed(
        material,
        title=title,
        subtitle=SUBTITLE,
        citation=f"40 CFR {paragraph}",
        summary=summary,
        sections=[*sections, *overrides_sections(material)],
        basis=basis,
    )


def settings_of(material: Material) -> HonSettings:
    return material.setup.plant.hon or HonSettings()


def is_evaluated(material: Material) -> bool:
    """Whether the records reach into the period at all."""
    has_begun = material.until > material.bounds[0]
    return has_begun and material.period.last >= material.setup.plant.records_from


def compliance_date_text(material: Material) -> str:
    settings = settings_of(material)
    due = settings.compliance_status_due
    return str(settings.compliance_date or (due - timedelta(days=150) if due else "Not recorded"))


def _accounts(material: Material, kind: type[_A]) -> list[_A]:
    about = kind.model_fields["about"].default
    return [item.read(kind) for item in material.accounts if getattr(item, "about", "") == about]


def points_of(material: Material) -> list[tuple[EmissionPoint, PointAccount]]:
    """Those that existed during the period."""
    accounts = [account for account in _accounts(material, PointAccount) if account.stages]
    return [(entry_of(material, EmissionPoint, account.name), account) for account in accounts]


def devices_of(material: Material) -> list[tuple[Device, DeviceAccount]]:
    accounts = _accounts(material, DeviceAccount)
    return [(entry_of(material, Device, account.name), account) for account in accounts]


def equipment_of(material: Material) -> list[EquipmentAccount]:
    return _accounts(material, EquipmentAccount)


def average_of(material: Material) -> AverageAccount | None:
    return next(iter(_accounts(material, AverageAccount)), None)


def calculations_of(material: Material) -> dict[str, HonCalculation]:
    nouns = ("group-determination", "open-system", "inspected-equipment", "wastewater-test", "test")
    return {item.entry: item for item in material.calculations(HonCalculation, *nouns)}


def entry_of(material: Material, kind: type[_E], name: str) -> _E:
    """By its id or its subject."""
    revisions = material.setup.revisions
    is_subject = name in revisions and isinstance(revisions[name].entry, kind)
    entry = revisions[name if is_subject else f"{kind.noun()}/{name}"].entry
    assert isinstance(entry, kind)
    return entry


def device_text(material: Material, name: str) -> str:
    return f"{name} ({words(entry_of(material, Device, name).kind).lower()})"


def lines(texts: Iterable[object]) -> str:
    return "\n".join(str(text) for text in texts if text not in (None, ""))


def section(title: str, paragraph: str, *blocks: Block, parts: Iterable[Section] = ()) -> Section:
    citation = f"40 CFR {paragraph}" if paragraph else ""
    return Section(title=title, citation=citation, blocks=list(blocks), sections=list(parts))


def listed(
    title: str, paragraph: str, headings: Sequence[str], rows: Sequence[Sequence[str]], none: str
) -> Section:
    return section(title, paragraph, listing(headings, rows, none))


def overrides_sections(material: Material) -> list[Section]:
    rows = [
        [
            str(item.table),
            item.row,
            item.column,
            operand(item.value),
            item.reason,
            material.record(item),
        ]
        for item in material.setup.all(TableOverride)
    ]
    headings = ["Table", "Row", "Column", "#Value used", "Reason", "#Record"]
    title = "Values used in place of the rule's tables"
    return [section(title, "", table(headings, rows))] if rows else []
