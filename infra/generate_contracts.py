"""Writes the OpenAPI, AsyncAPI and JSON Schema files. A test fails when they are stale."""

import json
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from ventledger_bus.kafka import USES, Topic, group_id, rights_of
from ventledger_cli._embedded import Embedded
from ventledger_contracts.backup import BackupLine
from ventledger_contracts.entries import ENTRY_TYPES
from ventledger_contracts.events import PRODUCT_TYPES
from ventledger_contracts.messages import Answer, Recorded, Submission
from ventledger_contracts.plant_file import plant_file_schema
from ventledger_gateway import openapi_document
from ventledger_rules import calculators

_DRAFT = {"$schema": "https://json-schema.org/draft/2020-12/schema"}


def _schema(model: type[BaseModel]) -> dict[str, Any]:
    return _DRAFT | model.model_json_schema()


_PART_HEADERS = {
    "type": "object",
    "description": "The JSON is cut into parts of at most 512 KiB, each a Kafka message.",
    "properties": {
        "message": {"type": "string", "description": "The same on every part of one message."},
        "part": {"type": "string", "description": "Its number, from 0."},
        "parts": {"type": "string", "description": "How many there are."},
    },
    "required": ["message", "part", "parts"],
}
# Topic: its message, its key, and whether it is cut into parts.
_MESSAGES: dict[Topic, tuple[type[BaseModel], str, bool]] = {
    Topic.SUBMITTED: (Submission, "The plant's id.", True),
    Topic.ANSWERS: (Answer, "The submission's id.", True),
    Topic.RECORDED: (Recorded, "The plant's id.", False),
}
_PULSE = "Each process writes an empty message a second, to learn whether Kafka takes messages."
_PREFIX = "{prefix}"


def _channel(topic: Topic) -> dict[str, Any]:
    message: dict[str, Any]
    if topic is Topic.PULSE:
        name, about = "Pulse", f"{_PULSE} Nothing reads them."
        message = {"contentType": "text/plain", "payload": {"type": "string", "maxLength": 0}}
    else:
        model, key, is_in_parts = _MESSAGES[topic]
        name, about = model.__name__, str(model.__doc__)
        message = {
            "payload": {"$ref": f"#/components/schemas/{name}"},
            "bindings": {"kafka": {"key": {"type": "string", "description": key}}},
        } | ({"headers": _PART_HEADERS} if is_in_parts else {})
    binding: dict[str, Any] = {"topicConfiguration": {"retention.ms": topic.retention_ms}}
    if topic.partitions:
        binding["partitions"] = topic.partitions
    return {
        "address": topic.address(_PREFIX),
        "description": about,
        "parameters": {"prefix": {"default": "ventledger"}},
        "messages": {name: message},
        "bindings": {"kafka": binding},
    }


def _operation(topic: Topic) -> dict[str, Any]:
    """What records does with it."""
    use = USES["records"]
    operation: dict[str, Any] = {
        "action": "send" if topic in use.writes else "receive",
        "channel": {"$ref": f"#/channels/{topic.suffix}"},
    }
    if topic is use.shares:
        group = {"type": "string", "default": group_id("records", "ventledger")}
        operation["bindings"] = {"kafka": {"groupId": group}}
    return operation


def _asyncapi() -> dict[str, Any]:
    _, schemas = models_json_schema(
        [(model, "validation") for model, *_ in _MESSAGES.values()],
        ref_template="#/components/schemas/{model}",
    )
    about = (
        "The Kafka topics of the records service. Only Ventledger's services may write to them; "
        "plant systems post to the gateway. `recorded` is delivered at least once, and in order "
        "within a plant. An event's `data` is JSON text that fits schemas/events. "
        "`x-rights` has the ACLs that each service needs, its consumer group's among them. One "
        "that is to create a missing topic also needs Create on it."
    )
    return {
        "asyncapi": "3.0.0",
        "info": {
            "title": "Ventledger records",
            "version": version("ventledger"),
            "description": about,
        },
        "defaultContentType": "application/json",
        "channels": {topic.suffix: _channel(topic) for topic in Topic},
        "operations": {topic.suffix: _operation(topic) for topic in Topic},
        "x-rights": {
            service: [right._asdict() for right in rights_of(service, _PREFIX)] for service in USES
        },
        "components": {"schemas": schemas["$defs"]},
    }


def documents() -> dict[str, dict[str, Any]]:
    with tempfile.TemporaryDirectory() as folder:
        generated = {"openapi.json": openapi_document(Embedded(Path(folder)).app)}
    generated["asyncapi.json"] = _asyncapi()
    generated["schemas/backup-line.json"] = _schema(BackupLine)
    generated["schemas/plant-file.json"] = _DRAFT | plant_file_schema()
    for event_type, payload in {**ENTRY_TYPES, **PRODUCT_TYPES}.items():
        generated[f"schemas/events/{event_type}.v{payload.schema_version}.json"] = _schema(payload)
    for name, calculator in calculators().items():
        generated[f"schemas/calculators/{name}.json"] = _schema(calculator.input)
    return generated


if __name__ == "__main__":
    for relative, document in documents().items():
        path = Path(sys.argv[1], relative)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(document, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")
