"""Whatever happens to a table that is made from the ledger, the answers stay the same."""

import shutil
from contextlib import closing

import pytest
from sqlalchemy import URL, Integer, NullPool, create_engine, make_url

import ventledger_calculations._tables
import ventledger_gateway._access
import ventledger_reporting._tables
from browsing import add_person
from harness import Product, on_both_back_ends, steady

TABLES = {
    name: (service, table)
    for service, module in (
        ("calculations", ventledger_calculations._tables),
        ("reporting", ventledger_reporting._tables),
        ("gateway", ventledger_gateway._access),
    )
    for name, table in ((f"{service}.{t.name}", t) for t in module.metadata.sorted_tables)
}
NOW = "2026-04-09T00:00:00-05:00"


def fill(product):
    """A test's own readings give a limit of 1,550 °F, which one morning is under."""
    described = product.plant_file()
    times = {"start": "2026-04-01 00:00", "end": "2026-04-01 03:00"}
    described["tests"] = [{"id": "PT-1", "source": "R-100", "passed": True, **times}]
    product.describe(**described)
    for hour in range(24):
        for tag, value in (("TI-101", 1500 if 9 <= hour < 12 else 1600), ("FI-100", 500)):
            start = f"2026-04-01 {hour:02}:00"
            product.post(steady(tag, start, f"2026-04-01 {hour:02}:59", value))
    product.report("iii-semiannual", "2026-04")


def trend(product):
    return product.call("GET", "trend", params={"tag": "TI-101", "period": "2026-04-01"})


def answers(product):
    return [
        product.findings("2026-04-01"),
        product.calendar(),
        product.listed("reports"),
        trend(product),
    ]


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    with closing(Product(tmp_path_factory.mktemp("sound"), NOW)) as product:
        fill(product)
        add_person(product, "auditor", "auditor")
        product.token("auditor")
        product.answers = [*answers(product), *access(product), product.log()]
    assert [finding["kind"] for finding in product.answers[0]] == ["exceedance"]
    return product


def access(product):
    return [product.listed("/v1/tokens"), product.listed("/v1/people")]


def changed(value):
    if isinstance(value, bytes):
        middle = len(value) // 2
        return value[:middle] + bytes(b ^ 0x55 for b in value[middle:][:8]) + value[middle + 8 :]
    if isinstance(value, str):
        return value.replace("1500", "1590") if "1500" in value else f"{value[:-1]}~"
    return not value if isinstance(value, bool) else (value or 0) + 10**9


def damage(url, table, column, **where):
    """In the first row; None deletes it. The table's triggers and checksum know nothing of it."""
    with create_engine(url, poolclass=NullPool).begin() as connection:
        row = connection.execute(table.select().filter_by(**where)).mappings().first()
        key = {name: row[name] for name in table.primary_key.c.keys()}  # noqa: SIM118
        change = table.update().values({column: changed(row[column])}) if column else table.delete()
        assert connection.execute(change.filter_by(**key)).rowcount == 1


def places():
    for name, (_, table) in TABLES.items():
        yield name, None
        columns = [c for c in table.c if c.name not in ("plant", "checksum", "parked", "plants")]
        numbers = [column for column in columns if isinstance(column.type, Integer)]
        yield from dict.fromkeys((name, c.name) for c in (columns[0], *numbers[:1], *columns[-2:]))


@pytest.mark.parametrize(("name", "column"), list(places()))
def test_damage_changes_no_answer_and_adds_no_record(sound, tmp_path, name, column):
    service, table = TABLES[name]
    shutil.copytree(sound.folder, folder := tmp_path / "data")
    damage(URL.create("sqlite", database=str(folder / f"{service}.sqlite")), table, column)
    with closing(Product(folder, NOW)) as product:
        # A later quarter-hour has every source assessed again, from its summaries.
        product.set_clock("2026-04-09T00:15:00-05:00")
        product.findings()
        product.set_clock(NOW)
        assert [*answers(product), *access(product), product.log()] == sound.answers


@on_both_back_ends
@pytest.mark.parametrize(("name", "column"), [("summaries", "summary"), ("findings", "content")])
def test_a_running_service_remakes_what_is_damaged(product, name, column, caplog):
    product.describe(**product.plant_file())
    product.post(steady("TI-101", "2026-04-01 00:00", "2026-04-02 00:00", 1500))
    before = product.findings("2026-04-01", "exceedance"), trend(product)
    if isinstance(product, Product):
        url = URL.create("sqlite", database=str(product.folder / "calculations.sqlite"))
    else:
        url = make_url(product.stack.database_url("calculations"))
        url = url.set(drivername="postgresql+psycopg")
    table = TABLES[f"calculations.{name}"][1]
    where = {"subject": f"finding/{before[0][0]['id']}"} if name == "findings" else {}
    damage(url, table, column, plant=product.plant, **where)
    assert (product.findings("2026-04-01", "exceedance"), trend(product)) == before
    assert not isinstance(product, Product) or f"table {name} was damaged" in caplog.text
