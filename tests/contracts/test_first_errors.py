"""Checking stops at the first errors, and a few mistakes are still all told."""

import json
import re
import sys
import tracemalloc
from contextlib import suppress

import pytest
from pydantic import ValidationError

from ventledger_contracts.api import PostedReadings, TokenRequest
from ventledger_contracts.backup import Manifest
from ventledger_contracts.base import Input, suggestion
from ventledger_contracts.entries import ENTRY_TYPES
from ventledger_contracts.errors import Refusal
from ventledger_contracts.performance_tests import PerformanceTest
from ventledger_contracts.plant import Device
from ventledger_contracts.plant_file import entries_in
from ventledger_contracts.units import Quantity
from ventledger_contracts.yaml_text import read_yaml
from ventledger_rules import calculators

MANY = 2000
READING = {"tag": "TI-101", "time": "2026-04-14T12:00:00Z", "value": 1600}
TEST = {"id": "T", "source": "R", "start": "2026-04-14T09:00Z", "end": "2026-04-14T12:00Z"}


def errors_of(model, given):
    with pytest.raises(ValidationError) as raised:
        model.model_validate(given)
    return raised.value.errors()


def calls_in(work):
    count = 0

    def counting(*_):
        nonlocal count
        count += 1

    sys.setprofile(counting)
    try:
        with suppress(Refusal):
            work()
    finally:
        sys.setprofile(None)
    return count


def peak_of(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_no_list_or_mapping_of_any_input_is_searched_to_its_end():
    def inputs(model):
        return {model}.union(*map(inputs, model.__subclasses__()))

    assert list(ENTRY_TYPES.values()) and calculators()  # This imports them all.
    for model in inputs(Input):
        for key in model.model_fields:
            for junk in ([[None]] * 45, {f"k{n}": [None] for n in range(45)}):
                try:
                    model.model_validate({key: junk})
                except ValidationError as error:
                    own = [each for each in error.errors() if each["loc"][:1] == (key,)]
                    assert len(own) <= 21, (model, key)


@pytest.mark.parametrize(
    ("model", "given"),
    [
        (PostedReadings, {"readings": [{"tagg": "TI-101"}] * MANY}),
        (PostedReadings, {f"k{n}": 1 for n in range(MANY)}),
        (TokenRequest, {"name": "a", "role": "admin", "plants": [""] * MANY}),
        (Device, {"id": "D", "kind": "flare", "monitors": [{"aliases": [""] * 100}] * 100}),
        (Manifest, {"ledgers": {f"k{n}": {} for n in range(MANY)}}),
    ],
)
def test_a_model_describes_only_the_first_errors(model, given):
    assert len(errors_of(model, given)) <= 21


def test_mistakes_far_apart_in_a_list_are_all_told_with_their_own_places():
    readings = [READING] * MANY
    readings[0], readings[1] = READING | {"tagg": 1}, READING | {"time": "2026"}
    readings[-1] = READING | {"unit": ""}
    errors = errors_of(PostedReadings, {"readings": readings, "reason": ""})
    assert [(error["type"], *error["loc"]) for error in errors] == [
        ("unknown_key", "readings", 0, "tagg"),
        ("value_error", "readings", 1, "time"),
        ("string_too_short", "readings", MANY - 1, "unit"),
        ("string_too_short", "reason"),
    ]
    assert errors[0]["msg"] == "unknown key; did you mean 'tag'?"


def test_mistakes_in_a_mapping_are_all_told():
    averages = {"A": "hot", "B": 1, "": 2, "D": "cold"}
    errors = errors_of(PerformanceTest, TEST | {"passed": True, "averages": averages})
    assert [error["loc"][1] for error in errors] == ["A", "", "D"]


def test_a_plant_file_of_many_bad_entries_takes_the_work_of_a_few():
    few, many = ({"periods": [{}] * count} for count in (30, MANY))
    assert calls_in(lambda: entries_in(many)) <= calls_in(lambda: entries_in(few))
    with pytest.raises(Refusal, match=r"… and more$") as raised:
        entries_in(many)
    assert len(raised.value.faults) == 20


def test_a_suggestion_among_thousands_compares_only_a_few():
    tags = [f"TI-{number:05}-firebox" for number in range(5000)]
    assert suggestion("TI-01234-firebx", tags) == "did you mean 'TI-01234-firebox'?"
    assert suggestion("I-01234-firebox", tags) == "did you mean 'TI-01234-firebox'?"
    assert calls_in(lambda: suggestion("TI-01234-firebx", tags)) < 10 * len(tags)


def test_a_giant_word_is_neither_indexed_nor_quoted_whole():
    word = "ab" * 100_000
    assert peak_of(lambda: suggestion(word, ["tag"])) < 2 * len(word)
    with pytest.raises(Refusal, match=r"abab: unknown key; use one of") as raised:
        entries_in({word: []})
    assert len(str(raised.value)) < 5000


def test_a_long_text_in_json_takes_memory_like_its_length():
    content = json.dumps({"plant": "a\n" * 200_000}).encode()
    assert peak_of(lambda: read_yaml(content, "a.json")) < 10 * len(content)


@pytest.mark.parametrize("text", ["1" * 10**6 + " 1", "1 a" + " " * 10**6 + "\nb"], ids=len)
def test_a_giant_quantity_is_refused(text):
    """A pattern that backtracks would take hours over these."""
    with pytest.raises(ValueError, match=re.escape("is not a number with a unit")):
        Quantity.parse(text)
