import json
import random
import struct
import zipfile
from contextlib import closing

import pytest
import zstandard

from evidence_files import (
    checked,
    evidence_of,
    key_of,
    members_of,
    report_of,
    run_plant,
    signed_again,
    zipped,
)
from harness import Product
from ventledger_calculations import _evidence, _service
from ventledger_contracts.events import Frame, ReadingsRecorded
from ventledger_contracts.ledger import NewEvent
from ventledger_proofs import Checkpoint
from ventledger_records import _evidence as records_evidence


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    with closing(Product(tmp_path_factory.mktemp("made"))) as product:
        run_plant(product)
        product.evidence = evidence_of(product, report_of(product))
        yield product


@pytest.fixture
def members(made):
    return members_of(made.evidence)


def error_of(content, **expected):
    result = checked(content, **expected)
    assert (result.ok, result.result, result.proves) == (False, "failed", [])
    return result.errors[0]


def test_the_same_members_packed_and_signed_again_pass(made, members):
    assert checked(zipped(members.items())).result == "verified"
    assert checked(signed_again(members, key_of(made))).result == "verified"


def test_a_flipped_bit_in_any_member_fails(members):
    """Every bit of the signature, every byte of the manifest, and a sample of the rest."""
    chance = random.Random(8)
    for name, content in members.items():
        bits = len(content) * 8
        sample = {
            "manifest.sig": range(bits),
            "manifest.json": [at + chance.randrange(8) for at in range(0, bits, 8)],
        }.get(name) or [0, bits - 1, *chance.sample(range(bits), 25)]
        for bit in sample:
            flipped = bytearray(content)
            flipped[bit // 8] ^= 1 << bit % 8
            assert not checked(zipped((members | {name: flipped}).items())).ok, (name, bit)


@pytest.mark.filterwarnings("ignore:Duplicate name")
def test_a_member_more_or_less_fails(members):
    for name, content in members.items():
        assert name in error_of(zipped(pair for pair in members.items() if pair[0] != name))
        assert "more than once" in error_of(zipped([*members.items(), (name, content)]))
    for name in ("note.txt", "../note.txt", "readings/"):
        assert "was added" in error_of(zipped([*members.items(), (name, b"")]))


def test_what_is_no_evidence_file_fails_cleanly(made, members):
    for content in (b"", b"%PDF", made.evidence[:-30], made.evidence[100:], zipped([])):
        assert error_of(content)
    for text in (b"[" * 100_000, b"[]", b"{}", b"\xff"):
        assert error_of(zipped((members | {"manifest.json": text}).items()))
    assert "unusual" in error_of(zipped([("manifest.json", b"{}")], zipfile.ZIP_BZIP2))
    assert "unpacks to more" in error_of(zipped([("a", bytes(2**25))], zipfile.ZIP_DEFLATED))


@pytest.mark.parametrize(
    ("name", "old", "new", "says"),
    [
        ("report.pdf", b"%PDF", b"%PDG", "not the PDF that the ledger recorded"),
        ("readings/tag-TI-101.csv", b"1500.0", b"1600.0", "not what the records hold"),
        ("records.jsonl", b"Bayou Works", b"Other Works", "not what the ledger recorded"),
        ("records.jsonl", b'"proof":["', b'"proof":["AAAA', "the proof of record 1"),
        ("headers.jsonl", b"tester", b"nobody", "not those that the checkpoint signs"),
    ],
)
def test_the_keys_holder_cannot_change_one_member(made, members, name, old, new, says):
    members[name] = members[name].replace(old, new)
    assert says in error_of(signed_again(members, key_of(made)))


def test_the_keys_holder_cannot_leave_a_record_out_in_silence(made, members):
    lines = members["records.jsonl"].splitlines(keepends=True)
    for line in lines:
        fewer = members | {"records.jsonl": b"".join(other for other in lines if other != line)}
        assert "was left out" in error_of(signed_again(fewer, key_of(made)))
    spans = [["2026-04-03T00:00:00Z", "2026-05-01T00:00:00Z"]]
    assert "leaves out readings" in error_of(signed_again(members, key_of(made), spans=spans))
    report = json.loads(members["manifest.json"])["report"] | {"rule_version": "another"}
    assert "rule_version" in error_of(signed_again(members, key_of(made), report=report))


def test_a_consistent_rewrite_fails_against_the_earlier_checkpoint(made, members, product):
    product.embedded.ledger.makes_keys = False  # It would not start anew beside an old key.
    (product.folder / "signing-key.pem").write_bytes((made.folder / "signing-key.pem").read_bytes())
    run_plant(product, low=1600)
    report_of(product)
    rewritten = evidence_of(product, report_of(product))
    key = checked(made.evidence).evidence.key_fingerprint
    assert checked(rewritten, key=key).result == "verified"
    earlier = Checkpoint.parse(members["checkpoint.txt"].decode())
    assert "was rewritten" in error_of(rewritten, key=key, earlier=earlier)
    later = Checkpoint.parse(members_of(rewritten)["checkpoint.txt"].decode())
    assert "records were removed" in error_of(made.evidence, earlier=later)


def test_a_statement_that_hides_a_finding_gets_no_evidence_that_passes(product, monkeypatch):
    honest, plan = _service.statement_of, _evidence.plan_evidence
    monkeypatch.setattr(
        _service, "statement_of", lambda *given: honest(*given).model_copy(update={"findings": []})
    )
    run_plant(product)
    report = report_of(product)
    assert product.request("GET", f"reports/{report['id']}/evidence").status_code == 409
    monkeypatch.setattr(
        _evidence,
        "plan_evidence",
        lambda *given: plan(*given).model_copy(update={"is_contradicted": False}),
    )
    result = checked(evidence_of(product, report))
    assert not result.ok
    assert [finding.kind for finding in result.evidence.findings.not_reported] == ["exceedance"]


def test_a_few_bytes_that_stand_for_billions_of_readings_are_not_decoded(product, tmp_path):
    run_plant(product)
    report = report_of(product)
    plan = _evidence.plan_evidence(product.embedded.ledger, product.plant, report["id"])
    frame = zstandard.compress(struct.pack("<IbIqq", 4_000_000_000, 0, 0, 0, 0))
    times = {"first": product.now, "last": product.now}
    stated = Frame(tags=["X"], units=[None], counts=[4_000_000_000], bytes=len(frame), **times)
    envelope = {"source": "test", "id": "1", "actor": "test", "attachment": frame}
    [receipt] = product.append(NewEvent.of(ReadingsRecorded(frames=[stated]), **envelope))
    with (tmp_path / "e.zip").open("wb") as out, pytest.MonkeyPatch.context() as patch:
        patch.setattr("ventledger_evidence.Selection.includes", lambda *_: True)
        records_evidence.write(product.embedded.ledger, product.plant, plan, out)
    assert f"record {receipt.position} holds readings" in error_of(
        (tmp_path / "e.zip").read_bytes()
    )
