"""The base of every model, and the field types that they share."""

from collections.abc import Iterable
from itertools import islice
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetCoreSchemaHandler,
    StringConstraints,
    ValidationError,
    model_validator,
)
from pydantic_core import CoreSchema, InitErrorDetails, PydanticCustomError

from ventledger_contracts._first_errors import MOST_FAULTS, stop_early
from ventledger_contracts._spelling import nearest


def suggestion(word: str, known: Iterable[str], otherwise: str = "") -> str:
    """The end of a message about an unknown word: the nearest known one, or else the choices.

    `otherwise` is said in place of the choices.

    >>> suggestion("timezon", ["name", "timezone"])
    "did you mean 'timezone'?"
    """
    by_folded = {choice.casefold(): choice for choice in known}
    if (near := nearest(word.casefold(), by_folded)) is not None:
        return f"did you mean {by_folded[near]!r}?"
    if otherwise or not by_folded:
        return otherwise or "none has been declared"
    choices = sorted(by_folded.values())
    return "use one of " + ", ".join(choices[:20]) + (", …" if len(choices) > 20 else "")


class Model(BaseModel):
    """Something the product writes. A reader ignores keys that a later release adds."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    @classmethod
    def __get_pydantic_core_schema__(
        cls, source: type[BaseModel], handler: GetCoreSchemaHandler, /
    ) -> CoreSchema:
        schema = handler(source)
        if not cls.__pydantic_complete__:
            # Only what a person wrote is worth searching past its first error.
            is_input = cls.model_config.get("extra") == "forbid"
            stop_early(handler.resolve_ref_schema(schema), tells_several=is_input)
        return schema


_M = TypeVar("_M", bound=Model)


class Extensible(Model):
    """Something to which each subpart adds keys of its own, in a subclass."""

    model_config = ConfigDict(extra="allow")

    def read(self, kind: type[_M]) -> _M:
        return self if isinstance(self, kind) else kind.model_validate(self.model_dump())


class Input(Model):
    """Something a person or plant system writes. An unknown key is an error."""

    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: Any) -> Any:
        if not isinstance(given, dict) or given.keys() <= cls.model_fields.keys():
            return given
        unknown = (key for key in given if key not in cls.model_fields)
        errors = [
            InitErrorDetails(
                type=PydanticCustomError(
                    "unknown_key",
                    "unknown key; {hint}",
                    {"hint": suggestion(str(key), cls.model_fields)},
                ),
                loc=(str(key),),
                input=key,
            )
            for key in islice(unknown, MOST_FAULTS + 1)
        ]
        raise ValidationError.from_exception_data(cls.__name__, errors)


def _not_a_truth_value(given: Any) -> Any:
    if isinstance(given, bool):
        raise ValueError("expected a number, not true or false")
    return given


def plausible(number: float) -> float:
    """Within these sizes no rule's arithmetic can overflow."""
    if number and not 1e-20 <= abs(number) < 1e20:
        raise ValueError(f"{number} is not a plausible size; check it and its unit")
    return number


def at_most_one(fraction: float) -> float:
    if fraction > 1:
        remedy = f"write {fraction:g} percent as {fraction / 100:g}"
        raise ValueError(f"{fraction:g} is more than 1; {remedy}")
    return fraction


_PLAIN = BeforeValidator(_not_a_truth_value)
Number = Annotated[float, _PLAIN, AfterValidator(plausible)]
Positive = Annotated[float, Field(gt=0), _PLAIN, AfterValidator(plausible)]
NonNegative = Annotated[float, Field(ge=0), _PLAIN, AfterValidator(plausible)]
Percent = Annotated[float, Field(ge=0, le=100), _PLAIN, AfterValidator(plausible)]

PLANT_ID_PATTERN = r"^[A-Za-z0-9][A-Za-z0-9._-]{0,63}$"
PlantId = Annotated[str, StringConstraints(pattern=PLANT_ID_PATTERN)]
Name = Annotated[
    str,
    StringConstraints(
        strip_whitespace=True, min_length=1, max_length=200, pattern=r"^[^\x00-\x1f\x7f]+$"
    ),
]
"""An id or tag: one line of text."""
Text = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=10_000)]
