"""A number that a report prints as plain text would reach its workbook as text."""

import re

import pytest

from ventledger_cli._demo import EXAMPLES
from ventledger_contracts.document import Document, Figures, Table

NUMBER = re.compile(r"([<≤≥>] )?-?[\d,]+(\.\d+)?( × 10\S+)?(%| \S+)?")


def blocks_of(sections):
    for section in sections:
        yield from section.blocks
        yield from blocks_of(section.sections)


def figures_in(block):
    """Each heading, printed form and value where a number is expected."""
    if isinstance(block, Figures):
        yield from ((each.label, each.value, each.number) for each in block.figures)
    for at, column in enumerate(block.columns if isinstance(block, Table) else ()):
        if column.numeric and not column.parts and column.heading != "Section":
            for row, value in zip(
                block.rows, column.values or [None] * len(block.rows), strict=True
            ):
                yield column.heading, row[at], value


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.plant)
def test_every_number_has_the_value_that_it_prints(product, tmp_path, example):
    product.plant = example.plant
    for files in example.write_inputs(tmp_path / "in"):
        product.import_files(*files)
    for asked in example.reports:
        document = Document.model_validate(product.report(**asked)["document"])
        for block in (*document.summary, *blocks_of(document.sections)):
            for heading, text, number in figures_in(block):
                where = asked["kind"], heading, text
                if number is None:
                    assert text == "< 0.01" or not NUMBER.fullmatch(text), where
                elif not number.scientific:
                    digits = re.search(r"-?[\d.]+", text.replace(",", ""))[0]
                    assert digits == f"{number.value:.{number.decimals}f}", where
