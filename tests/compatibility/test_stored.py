"""What a release stored opens whole: its data folder, its backup and its evidence files."""

import io
from contextlib import closing
from hashlib import sha256
from types import SimpleNamespace

import pytest
from sqlalchemy import MetaData, NullPool, Table, create_engine, make_url, select

from browsing import Browser
from compatibility.releases import of_every_release, unpacked
from harness import Product, Refused, StackProduct
from paths import ROOT
from ventledger_calculations import recompute
from ventledger_evidence import Expected, check
from ventledger_rules import SUBPARTS
from ventledger_service._migrate import upgrade

pytestmark = of_every_release
SERVICES = ("records", "gateway", "calculations", "reporting")


@pytest.fixture(scope="module")
def kept(release, tmp_path_factory):
    folder = tmp_path_factory.mktemp(release)
    return SimpleNamespace(folder=folder, **unpacked(release, folder))


@pytest.fixture(
    scope="module", params=["data", "backup", pytest.param("postgresql", marks=pytest.mark.stack)]
)
def opened(request, release, kept):
    """At the moment when the release left it, so that only the upgrade can add a record."""
    folder, databases = kept.folder / request.param, None
    if request.param == "postgresql":
        stack = request.getfixturevalue("running_stack")
        unpacked(release, kept.folder / "untouched")
        (kept.folder / "untouched" / "data").rename(folder)
        databases = {service: as_it_was(service, folder, stack) for service in SERVICES}
    with closing(Product(folder, kept.now, databases)) as product:
        if request.param == "backup":
            product.command.json("restore", kept.folder / "backup.zip")
        yield product


def as_it_was(service, data, stack):
    """A PostgreSQL database at the release's migration, with the rows of its SQLite file."""
    url = make_url(stack.create_database()).set(drivername="postgresql+psycopg")
    file = data / f"{'ledger' if service == 'records' else service}.sqlite"
    old, new = (create_engine(each, poolclass=NullPool) for each in (f"sqlite:///{file}", url))
    with old.connect() as source, new.begin() as target:
        (tables := MetaData()).reflect(source)
        revision = source.scalar(select(tables.tables["alembic_version"]))
        upgrade(target, ROOT / "services" / f"ventledger_{service}" / "_migrations", revision)
        for table in (t for t in tables.sorted_tables if t.name != "alembic_version"):
            if rows := source.execute(select(table)).mappings().all():
                target.execute(Table(table.name, MetaData(), autoload_with=target).insert(), rows)
    return url


def each_plant(product, kept):
    for product.plant, answers in kept.plants.items():
        yield SimpleNamespace(**answers)


def having(keys_of, items):
    """Answers may gain keys."""
    keys = {key for item in keys_of for key in item}
    return [{key: item[key] for key in keys} for item in items]


def assert_whole(product, kept):
    for was in each_plant(product, kept):
        then = kept.ledgers[product.plant]
        assert product.call("POST", "verification", json={"checkpoint": then["note"]})["ok"]
        assert len(product.log()) >= then["size"]
        assert having(was.holds, product.listed("holds")) == was.holds != []
        assert having(was.reports, product.listed("reports")) == was.reports
        assert "submitted" in {report["status"] for report in was.reports}
        for report, digest in was.pdfs.items():
            assert sha256(product.pdf({"id": report})).hexdigest() == digest
            assert product.call("GET", f"reports/{report}")["document"]["sections"]


def assert_rebuild_adds_nothing(product, kept):
    for _ in each_plant(product, kept):
        product.findings()
        size = product.call("GET", "checkpoint")["size"]
        product.call("POST", "rebuild")
        assert product.call("GET", "checkpoint")["size"] == size


def test_every_record_report_and_pdf_is_as_it_was(opened, kept):
    assert_whole(opened, kept)


def test_neither_the_upgrade_nor_a_rebuild_adds_a_record(opened, kept):
    assert_rebuild_adds_nothing(opened, kept)
    for _ in each_plant(opened, kept):
        assert opened.call("GET", "checkpoint")["root"] == kept.ledgers[opened.plant]["root"]


def test_findings_and_duties_keep_their_ids_and_no_report_is_to_be_amended(opened, kept):
    def facts(items, *keys):
        return {item["id"]: [item[key] for key in keys] for item in items}

    for was in each_plant(opened, kept):
        keys = ("kind", "rule", "source", "tag", "start", "end", "record")
        assert facts(opened.findings(), *keys) == facts(was.findings, *keys)
        keys = ("due", "status", "report", "period")
        assert facts(opened.listed("calendar"), *keys) == facts(was.calendar, *keys)
        for report in was.pdfs:
            assert opened.call("GET", f"reports/{report}/differences")["differences"] == []


def test_people_and_tokens_keep_their_access(opened, kept):
    assert having(kept.people, opened.listed("/v1/people")) == kept.people
    assert having(kept.tokens, opened.listed("/v1/tokens")) == kept.tokens
    assert opened.call("GET", "/v1/plants", token=kept.token)["items"] == sorted(kept.plants)
    with pytest.raises(Refused, match="revoked"):
        opened.call("GET", "/v1/plants", token=kept.revoked_token)
    assert Browser(opened).sign_in("certifier", kept.password).status_code == 303
    assert Browser(opened).sign_in("engineer", kept.password).status_code != 303


def test_its_evidence_files_verify(kept):
    key = next(iter(kept.ledgers.values()))["key_fingerprint"]
    files = list(kept.folder.glob("evidence-*.zip"))
    results = {f.name: check(io.BytesIO(f.read_bytes()), recompute, Expected(key)) for f in files}
    assert {name: result.result for name, result in results.items()} == dict.fromkeys(
        results, "verified"
    )
    assert len(results) >= 4


def test_what_has_been_corrected_since_is_known(kept):
    for rule, version in kept.rules.items():
        assert SUBPARTS[rule].corrections_since(version) is not None


def test_its_backup_opens_whole_on_a_stack(kept, stack):
    with closing(StackProduct(stack)) as product:
        product.command.json("restore", kept.folder / "backup.zip")
        assert_whole(product, kept)
        assert_rebuild_adds_nothing(product, kept)
        for was in each_plant(product, kept):
            # Its clock is the real one, so what was open may have grown, and more may be due.
            assert {f["id"] for f in was.findings} <= {f["id"] for f in product.findings()}
            past = {duty["id"] for duty in was.calendar if duty["status"] != "upcoming"}
            assert past <= product.calendar().keys()
            assert not [duty for duty in product.calendar() if duty.startswith("amendment/")]
