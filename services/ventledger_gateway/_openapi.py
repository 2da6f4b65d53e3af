"""The OpenAPI document, with the bodies that the gateway passes on unread."""

from importlib.metadata import version
from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from ventledger_contracts.api import CloudEvent, PostedReadings
from ventledger_contracts.entries import ENTRY_TYPES
from ventledger_contracts.errors import Problem

_REF = "#/components/schemas/{model}"


def _ref(model: str) -> dict[str, str]:
    return {"$ref": _REF.format(model=model)}


def _body(schemas: dict[str, Any]) -> dict[str, Any]:
    content = {media_type: {"schema": schema} for media_type, schema in schemas.items()}
    return {"requestBody": {"required": True, "content": content}}


def _answer(media_type: str) -> dict[int | str, dict[str, Any]]:
    return {200: {"content": {media_type: {}}}}


_FILES = {"type": "array", "items": {"type": "string", "format": "binary"}, "minItems": 1}
READINGS_BODY = _body({"application/json": _ref("PostedReadings")})
FILES_BODY = _body(
    {
        "multipart/form-data": {
            "type": "object",
            "properties": {"files": _FILES},
            "required": ["files"],
        }
    }
)
EVENTS_BODY = _body(
    {
        "application/cloudevents+json": _ref("CloudEvent"),
        "application/cloudevents-batch+json": {
            "type": "array",
            "items": _ref("CloudEvent"),
            "minItems": 1,
        },
    }
)
LINES_BODY = _body({"application/octet-stream": {"type": "string", "format": "binary"}})
PDF_ANSWER, LINES_ANSWER, TEXT_ANSWER = map(
    _answer, ("application/pdf", "application/x-ndjson", "text/plain")
)


def openapi_document(app: FastAPI) -> dict[str, Any]:
    document = get_openapi(title="Ventledger", version=version("ventledger"), routes=app.routes)
    models: list[type[BaseModel]] = [PostedReadings, CloudEvent, Problem, *ENTRY_TYPES.values()]
    _, extra = models_json_schema([(model, "validation") for model in models], ref_template=_REF)
    schemas = document["components"]["schemas"]
    schemas.update(extra["$defs"])
    schemas["CloudEvent"]["oneOf"] = [
        {"properties": {"type": {"const": event_type}, "data": _ref(entry.__name__)}}
        for event_type, entry in ENTRY_TYPES.items()
    ]
    del schemas["HTTPValidationError"], schemas["ValidationError"]
    problem = {"application/problem+json": {"schema": _ref("Problem")}}
    for operations in document["paths"].values():
        for operation in operations.values():
            operation["responses"].pop("422", None)
            operation["responses"]["default"] = {"description": "A refusal", "content": problem}
    return document
