"""The operator's page and the AsyncAPI file name every topic, group and right."""

import json
import re

from infra.stack import SERVICES

from paths import ROOT
from ventledger_bus.kafka import Topic

ASYNCAPI = json.loads((ROOT / "contracts" / "asyncapi.json").read_text(encoding="utf-8"))
PAGE = (ROOT / "docs" / "operations.md").read_text(encoding="utf-8")


def table(heading):
    rows = PAGE[PAGE.index(f"| {heading} |") :].partition("\n\n")[0].splitlines()[2:]
    return [[cell.strip() for cell in row.strip("|").split("|")] for row in rows]


def test_every_topic_is_published_with_its_partitions_and_retention():
    addresses = [channel["address"] for channel in ASYNCAPI["channels"].values()]
    assert addresses == [topic.address("{prefix}") for topic in Topic]
    assert [(name, *sizes) for name, _, *sizes in table("Topic | Carries")] == [
        (
            f"`{topic.address('ventledger')}`",
            str(topic.partitions or "`KAFKA_PARTITIONS`"),
            str(topic.retention_ms),
        )
        for topic in Topic
    ]


def test_the_page_gives_each_service_the_published_rights():
    columns = [("Write", "topic"), ("Read", "topic"), ("Read", "group")]
    documented = {
        service: [
            {"operation": operation, "resource": resource, "name": f"{{prefix}}.{name}"}
            for (operation, resource), cell in zip(columns, cells, strict=True)
            for name in re.findall(r"`ventledger\.(\w+)`", cell)
        ]
        for service, *cells in table("Service | Write on topics")
    }
    assert documented == ASYNCAPI["x-rights"]
    assert set(documented) == set(SERVICES)
