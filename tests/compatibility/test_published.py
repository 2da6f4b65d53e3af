"""A program written against a release keeps working."""

import copy
import json
import pkgutil

import pytest

from compatibility import surface
from compatibility.releases import RELEASES, of_every_release, published
from paths import ROOT
from ventledger_reporting._content import kinds


def current(name):
    return json.loads((ROOT / "contracts" / name).read_bytes())


def losses(old, new):
    return [
        f"{name}: {loss}"
        for name, shape in old.items()
        for loss in (surface.lost_from_shape(shape, new[name]) if name in new else ["is gone"])
    ]


@of_every_release
def test_no_python_name_or_argument_is_lost(release):
    old = published(release)["python"]
    assert len(old) > 500
    assert losses(old, {name: surface.shape(pkgutil.resolve_name(name)) for name in old}) == []


@of_every_release
def test_no_command_flag_setting_or_kind_of_report_is_lost(release):
    old = published(release)
    assert losses(old["commands"], surface.commands()) == []
    # Settings are given by name; what comes before them is the settings library's own.
    settings = {name: shape | {"order": []} for name, shape in old["settings"].items()}
    assert losses(settings, surface.settings()) == []
    assert set(old["report_kinds"]) <= set(kinds())


@of_every_release
def test_no_route_or_key_of_the_api_is_lost(release):
    old = published(release)["documents"]["openapi.json"]
    assert list(surface.lost_from_api(old, current("openapi.json"))) == []


@of_every_release
def test_no_key_of_a_plant_file_event_calculator_or_backup_is_lost(release):
    documents = published(release)["documents"]
    lost = [
        loss
        for name, old in documents.items()
        if name.startswith("schemas/")
        for loss in surface.Schemas(old, current(name), is_input=True).lost(
            old, current(name), name
        )
    ]
    assert "schemas/plant-file.json" in documents
    assert lost == []


@of_every_release
def test_no_topic_is_lost(release):
    old, new = published(release)["documents"]["asyncapi.json"], current("asyncapi.json")
    topics = [{channel["address"] for channel in d["channels"].values()} for d in (old, new)]
    assert topics[0] <= topics[1]


def without(*path):
    def change(document):
        for step in path[:-1]:
            document = document[step]
        del document[path[-1]]

    return change


def schema(document, name):
    return document["components"]["schemas"][name]


@pytest.mark.parametrize(
    ("change", "told"),
    [
        (without("paths", "/v1/plants/{plant}/findings"), "findings is gone"),
        (without("components", "schemas", "Duty", "properties", "done_on"), "done_on is gone"),
        (lambda d: schema(d, "Duty")["required"].remove("due"), "due may now be absent"),
        (lambda d: schema(d, "Duty")["properties"]["status"]["enum"].pop(), "lacks 'replaced'"),
        (lambda d: schema(d, "HoldRequest")["required"].append("source"), "source is now required"),
        (
            lambda d: schema(d, "HoldRequest")["properties"]["reason"].update(maxLength=9),
            "stricter",
        ),
    ],
)
def test_a_break_of_the_api_would_be_noticed(change, told):
    old = published(RELEASES[0])["documents"]["openapi.json"]
    change(new := copy.deepcopy(old))
    assert any(told in loss for loss in surface.lost_from_api(old, new))


def test_a_break_of_a_function_would_be_noticed():
    old = surface.shape(lambda name, given, *, place=None: None)
    assert list(surface.lost_from_shape(old, surface.shape(lambda given, name, zone: None))) == [
        "its arguments have moved",
        "no longer takes place",
        "now needs zone",
    ]
