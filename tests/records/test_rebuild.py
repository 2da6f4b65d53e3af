import shutil
from contextlib import closing
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import URL, NullPool, create_engine, make_url

import ventledger_calculations._tables
import ventledger_gateway._access
import ventledger_gateway._console._recording._held
import ventledger_gateway._console._sessions
import ventledger_records._tables
import ventledger_reporting._tables
from harness import Product, Refused, on_both_back_ends, steady
from ventledger_calculations._notifications._outbox import metadata as outbox_metadata
from ventledger_service._migrate import upgrade

DERIVED = ("calculations", "reporting", "gateway")


@pytest.fixture
def busy(bayou):
    bayou.post(steady("TI-101", "2026-04-01T00:00", "2026-04-02T00:00", 1500))
    bayou.findings()
    bayou.post(steady("TI-101", "2026-04-01T06:00", "2026-04-01T12:00", 1600))
    bayou.written = bayou.report("iii-semiannual", "2026-04")
    bayou.auditor = bayou.token("auditor")
    return bayou


def state(product, token):
    return [
        product.call("GET", path, token=token)
        for path in ("findings", "calendar", "reports", "log")
    ]


@on_both_back_ends
def test_a_rebuild_gives_the_same_answers_and_adds_no_record(busy):
    before = state(busy, busy.auditor)
    busy.call("POST", "rebuild")
    assert state(busy, busy.auditor) == before
    assert len(before[0]["items"]) > 2


def test_the_ledger_and_its_key_are_all_that_a_backup_needs(busy, tmp_path):
    before, pdf = state(busy, busy.auditor), busy.pdf(busy.written)
    busy.embedded.close()
    (tmp_path / "restored").mkdir()
    for name in ("ledger.sqlite", "signing-key.pem"):
        shutil.copy(busy.folder / name, tmp_path / "restored")
    with closing(Product(tmp_path / "restored", now="2027-02-01T00:00:00Z")) as restored:
        again = restored.report("iii-semiannual", "2026-04", as_of=busy.written["as_of"])
        assert restored.pdf(again) == restored.pdf(busy.written) == pdf
        assert state(restored, busy.auditor)[0] == before[0]


def test_a_rebuild_replaces_tables_that_cannot_be_opened(busy):
    before = busy.findings()
    busy.embedded.close()
    for service in DERIVED:
        (busy.folder / f"{service}.sqlite").write_bytes(b"not a database" * 500)
    with pytest.raises(Refused, match="ventledger rebuild"):
        busy.findings()
    busy.call("POST", "rebuild")
    assert busy.findings() == before


def test_tables_that_ran_ahead_of_a_restored_ledger_are_not_trusted(bayou, tmp_path):
    bayou.embedded.close()
    shutil.copy(bayou.folder / "ledger.sqlite", tmp_path / "backup")
    bayou.post(steady("TI-101", "2026-04-01T00:00", "2026-04-02T00:00", 1500))
    assert bayou.findings(None, "exceedance")
    bayou.embedded.close()
    shutil.copy(tmp_path / "backup", bayou.folder / "ledger.sqlite")
    with closing(Product(bayou.folder)) as restored:
        with pytest.raises(Refused, match="no longer holds"):
            restored.findings()
        restored.call("POST", "rebuild")
        assert restored.findings(None, "exceedance") == []


@on_both_back_ends
def test_the_migrations_make_the_tables_that_the_code_uses(busy):
    busy.call("GET", "reports", token=busy.auditor)
    modules = {
        "records": ventledger_records._tables,
        "gateway": ventledger_gateway._access,
        "calculations": ventledger_calculations._tables,
        "reporting": ventledger_reporting._tables,
    }
    for service, module in modules.items():
        if isinstance(busy, Product):
            file = busy.folder / f"{'ledger' if service == 'records' else service}.sqlite"
            url = URL.create("sqlite", database=str(file))
        else:
            url = make_url(busy.stack.database_url(service)).set(drivername="postgresql+psycopg")
        with create_engine(url, poolclass=NullPool).connect() as connection:
            used = [module.metadata, *[outbox_metadata] * (service == "calculations")]
            used += [ventledger_gateway._console._sessions.metadata] * (service == "gateway")
            used += [ventledger_gateway._console._recording._held.metadata] * (service == "gateway")
            assert compare_metadata(MigrationContext.configure(connection), used) == []


def test_a_ledger_of_an_earlier_revision_is_migrated_on_first_use(tmp_path):
    migrations = Path(ventledger_records.__file__).with_name("_migrations")
    url = URL.create("sqlite", database=str(tmp_path / "ledger.sqlite"))
    engine = create_engine(url, poolclass=NullPool)
    with engine.begin() as connection:
        upgrade(connection, migrations, "0001")
        assert MigrationContext.configure(connection).get_current_revision() == "0001"

    with closing(Product(tmp_path)) as product:
        product.describe(**product.plant_file())
    with engine.connect() as connection:
        context = MigrationContext.configure(connection)
        assert compare_metadata(context, ventledger_records._tables.metadata) == []
