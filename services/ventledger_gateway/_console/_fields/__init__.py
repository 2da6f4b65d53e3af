"""Forms that are made from models. A field that nobody touched gives back what was recorded."""

from ventledger_gateway._console._fields._facts import facts_of
from ventledger_gateway._console._fields._faults import placing, without_place
from ventledger_gateway._console._fields._groups import Group, read_form
from ventledger_gateway._console._fields._lists import Lines
from ventledger_gateway._console._fields._of_model import FormMaker
from ventledger_gateway._console._fields._values import (
    Choice,
    Data,
    Field,
    Options,
    Reading,
    Tick,
)

__all__ = [
    "Choice",
    "Data",
    "Field",
    "FormMaker",
    "Group",
    "Lines",
    "Options",
    "Reading",
    "Tick",
    "facts_of",
    "placing",
    "read_form",
    "without_place",
]
