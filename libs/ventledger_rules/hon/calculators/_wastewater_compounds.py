"""Which of a water sample's compounds are those of tables 8 and 9."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ventledger_contracts.calculators import Substance
from ventledger_contracts.errors import Fault, Faults, Refusal
from ventledger_contracts.hon.wastewater import WastewaterCompound
from ventledger_rules._composition import identity
from ventledger_rules._compounds import by_cas, folded, looks_like_cas, not_known
from ventledger_rules._limits import above
from ventledger_rules._printing import operand
from ventledger_rules._worksheet import Worksheet
from ventledger_rules.hon.tables import rows

WHOLE_PPMW = 1_000_000
ETHYLENE_OXIDE = "ethylene oxide"

_META_AND_PARA = ("108-38-3", "106-42-3")
# Every isomer of these is in table 9, with one Fr and one Fm. The first has the highest Fe.
_XYLENES = {
    "1330-20-7": (*_META_AND_PARA, "95-47-6"),
    "179601-23-1": _META_AND_PARA,
    "136777-61-2": _META_AND_PARA,
}
# Laboratories report the two forms of table 9's 1,3-dichloropropene apart.
_CIS_AND_TRANS = {"10061-01-5": "cis", "10061-02-6": "trans"}
_DICHLOROPROPENE = "542-75-6"
_FORMS_BY_NAME = {folded(f"{form}-1,3-dichloropropene"): n for n, form in _CIS_AND_TRANS.items()}
# Isomers that were not told apart, of which table 9 has only some.
PARTLY_LISTED = {
    "25339-57-5": "butadiene",
    "25321-22-6": "dichlorobenzene",
    "1300-21-6": "dichloroethane",
    "25323-30-2": "dichloroethylene",
    "26638-19-7": "dichloropropane",
    "26952-23-8": "dichloropropene",
    "25550-58-7": "dinitrophenol",
    "25321-14-6": "dinitrotoluene",
    "92112-69-1": "hexane",
    "25322-01-4": "nitropropane",
    "25322-20-7": "tetrachloroethane",
    "26915-12-8": "toluidine",
    "12002-48-1": "trichlorobenzene",
    "25323-89-1": "trichloroethane",
    "25167-82-2": "trichlorophenol",
}


@dataclass(frozen=True)
class Content:
    """A table 9 compound in a sample. `row` is its row in tables 8, 9, 34, 36 and 37."""

    row: str
    name: str
    cas: str
    ppmw: float
    place: str

    @property
    def in_table_8(self) -> bool:
        return self.row in rows(8)


def table_9_row(cas: str | None) -> str | None:
    """
    >>> table_9_row("1330-20-7"), table_9_row("64-17-5")
    ('m-xylene', None)
    """
    if cas in _XYLENES:
        cas = _XYLENES[cas][0]
    elif cas in _CIS_AND_TRANS:
        cas = _DICHLOROPROPENE
    return next((name for name, row in rows(9).items() if row["cas"] == cas), None)


def cas_of(name: str | None, cas: str | None, place: str) -> str:
    """Refuses a compound of which it cannot be told whether table 9 has it."""
    cas = cas or _FORMS_BY_NAME.get(folded(name or ""))
    number = identity(Substance(name=name, cas=cas), place)
    if "-" not in number:  # a folded name, which has no dashes
        raise Refusal.at(f"{place}.name", f"{not_known(str(name))}; correct it, or add its cas")
    if number in PARTLY_LISTED:
        raise Refusal.at(
            place,
            f"{number} is {PARTLY_LISTED[number]} of any isomer, and table 9 has only some of "
            "them; list the isomers apart, or all of it as the one in table 9",
        )
    return number


def table_9_contents(
    compounds: Sequence[WastewaterCompound], place: str, sheet: Worksheet
) -> list[Content]:
    """The table 9 compounds of the list at `place`, one for each row, in the list's order."""
    contents: dict[str, Content] = {}
    listed: dict[str, str] = {}
    faults = Faults()
    for index, compound in enumerate(compounds):
        here = f"{place}[{index}]"
        try:
            cas = cas_of(compound.name, compound.cas, here)
        except Refusal as refusal:
            faults.add(*refusal.faults)
            continue
        name = known.name if (known := by_cas(cas)) else compound.name or cas
        isomers = tuple(_CIS_AND_TRANS) if cas == _DICHLOROPROPENE else _XYLENES.get(cas, (cas,))
        if first := next((listed[isomer] for isomer in isomers if isomer in listed), None):
            message = f"{name} is already counted, whole or in part, at {first}; list it once"
            faults.add(Fault(place=here, message=message))
        listed |= dict.fromkeys(isomers, here)
        if (row := table_9_row(cas)) is None:
            label = f"CAS {cas}" if looks_like_cas(name) else f"{name} (CAS {cas})"
            sheet.step(label, "63 subpart G, table 9", "Not in table 9: left out")
        elif row in contents:
            both = contents[row].ppmw + compound.ppmw
            contents[row] = replace(contents[row], ppmw=both)
        elif cas in _CIS_AND_TRANS:
            contents[row] = Content(row, row, _DICHLOROPROPENE, compound.ppmw, here)
        else:
            contents[row] = Content(row, name, cas, compound.ppmw, here)
        if cas in _XYLENES:
            sheet.warn(
                f"The isomers of {name} are not told apart, so all of it is taken as m-xylene, "
                "which is in tables 8 and 9. List them apart where table 8 or Fe matters."
            )
    if above((total := sum(compound.ppmw for compound in compounds)) / WHOLE_PPMW, 1):
        message = f"they total {operand(total, WHOLE_PPMW)} ppmw, more than the whole sample"
        faults.add(Fault(place=place, message=f"{message}; check each ppmw"))
    faults.refuse()
    return list(contents.values())
