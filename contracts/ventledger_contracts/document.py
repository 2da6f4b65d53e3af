"""A report's content as data. Every string is plain text, never markup."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import Annotated, Literal, Self

from pydantic import Field

from ventledger_contracts.base import Model
from ventledger_contracts.working import Step


class Paragraph(Model):
    """`none` states that nothing occurred; `attention` is something the signer must not miss."""

    block: Literal["paragraph"] = "paragraph"
    text: str
    tone: Literal["plain", "note", "none", "attention"] = "plain"


class Facts(Model):
    """Labels with their values."""

    block: Literal["facts"] = "facts"
    title: str = ""
    rows: list[tuple[str, str]]


class NumberValue(Model):
    """A number, rounded as it is printed."""

    type: Literal["number"] = "number"
    value: float
    decimals: int = Field(0, description="How many digits are printed after the point.")
    scientific: bool = Field(False, description="It is printed with a power of ten.")
    unit: str = Field("", description="As printed; empty if it has none, or the heading gives it.")
    comparison: Literal["<", "≤", "≥", ">"] | None = Field(
        None, description="Of a limit: how a value that meets it compares with it."
    )


class DayValue(Model):
    type: Literal["day"] = "day"
    value: date


class TimeValue(Model):
    type: Literal["time"] = "time"
    value: datetime


CellValue = Annotated[NumberValue | DayValue | TimeValue, Field(discriminator="type")]


class Figure(Model):
    value: str
    label: str
    attention: bool = False
    number: NumberValue | None = Field(None, description="What `value` prints, if it is a number.")


class Figures(Model):
    """A row of headline numbers."""

    block: Literal["figures"] = "figures"
    figures: list[Figure]


class Column(Model):
    heading: str
    numeric: bool = False
    parts: dict[str, list[str]] = Field(
        {}, description="Where its cells stack several facts: each fact's text in every row."
    )
    values: list[CellValue | None] = Field(
        [], description="What each row's cell prints; null for text. Empty if all are text."
    )
    part_values: dict[str, list[CellValue | None]] = Field(
        {}, description="The same for each of `parts` that is not all text."
    )


class Table(Model):
    block: Literal["table"] = "table"
    title: str = ""
    columns: list[Column]
    rows: list[list[str]]


class Working(Model):
    block: Literal["working"] = "working"
    title: str
    steps: list[Step]


class ChartPoints(Model):
    """The lowest and highest value in each slice of time, in columns of one length.

    Starts and ends are seconds after `origin`. A slice without values is left out.
    """

    origin: datetime
    starts: list[float]
    ends: list[float]
    lows: list[float]
    highs: list[float]

    @classmethod
    def of(cls, slices: Sequence[tuple[datetime, datetime, float, float]]) -> Self | None:
        """From each slice's start, end, low and high."""
        if not slices:
            return None
        starts, ends, lows, highs = zip(*slices, strict=True)
        return cls(
            origin=starts[0],
            starts=[start.timestamp() - starts[0].timestamp() for start in starts],
            ends=[end.timestamp() - starts[0].timestamp() for end in ends],
            lows=list(lows),
            highs=list(highs),
        )


class ChartLimit(Model):
    start: datetime
    end: datetime
    value: float


MarkKind = Literal[
    "exceedance",
    "possible-exceedance",
    "excursion",
    "interruption",
    "monitor-downtime",
    "not-operating",
]


class ChartMark(Model):
    """A span to draw attention to, with the worst value in it where there is one."""

    kind: MarkKind
    start: datetime
    end: datetime
    value: float | None = None


class Chart(Model):
    """A trend over time. `separate` points are single results, drawn without a line."""

    block: Literal["chart"] = "chart"
    title: str
    series: str
    unit: str
    timezone: str
    start: datetime
    end: datetime
    points: ChartPoints | None = None
    separate: bool = False
    limits: list[ChartLimit] = []
    marks: list[ChartMark] = []


class Bars(Model):
    """Two quantities for each label. None is a value that is not known."""

    block: Literal["bars"] = "bars"
    title: str
    unit: str
    series: tuple[str, str]
    labels: list[str]
    values: list[tuple[float | None, float | None]]


class Certification(Model):
    """The statement that the official signs, with lines for signature and date."""

    block: Literal["certification"] = "certification"
    statement: str
    name: str = ""
    title: str = ""
    signature: str = Field("", description="How it is signed, once it is.")


class Verbatim(Model):
    """Lines that must be copied exactly, set in a fixed-width face."""

    block: Literal["verbatim"] = "verbatim"
    text: str


Block = Annotated[
    Paragraph | Facts | Figures | Table | Working | Chart | Bars | Certification | Verbatim,
    Field(discriminator="block"),
]


class Section(Model):
    title: str
    citation: str = ""
    blocks: list[Block] = []
    sections: list["Section"] = []


class Document(Model):
    """`facility` and `summary` make the first page; `sections` follow it."""

    title: str
    subtitle: str
    citation: str
    plant_name: str
    period: str
    banner: str = ""
    footer: str
    dated: datetime
    facility: list[tuple[str, str]]
    summary: list[Block]
    sections: list[Section]
