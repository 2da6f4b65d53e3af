"""What a program can rely on: Python names, commands and flags, settings, routes and keys."""

import ast
import inspect
import pkgutil
from importlib import import_module
from pathlib import Path

import typer

PUBLIC_PACKAGES = ("ventledger_contracts", "ventledger_proofs")
LIMITS_ABOVE = ("maximum", "exclusiveMaximum", "maxLength", "maxItems")
LIMITS_BELOW = ("minimum", "exclusiveMinimum", "minLength", "minItems")


def python_names():
    """By `module:name`, each with its `shape`."""
    names = {"ventledger_rules:calculate", "ventledger_cli:main"}
    for package in PUBLIC_PACKAGES:
        found = pkgutil.walk_packages(import_module(package).__path__, f"{package}.")
        for module in (package, *(each.name for each in found if "._" not in each.name)):
            names |= {f"{module}:{name}" for name in _defined_in(import_module(module))}
    return {name: shape(pkgutil.resolve_name(name)) for name in sorted(names)}


def _defined_in(module):
    names = set(getattr(module, "__all__", ()))
    for node in ast.parse(Path(module.__file__).read_text(encoding="utf-8")).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names.add(node.name)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            names |= {target.id for target in targets if isinstance(target, ast.Name)}
    return {name for name in names if not name.startswith("_")}


def shape(thing):
    """`takes`: what a call may name. `needs`: what it must give. `has`: members' own shapes."""
    if inspect.isroutine(thing):
        return _call(thing)
    if not inspect.isclass(thing) or not thing.__module__.startswith("ventledger"):
        return {}
    ours = [kind for kind in thing.__mro__ if kind.__module__.startswith("ventledger")]
    names = {n for kind in ours for n in vars(kind) if not n.startswith(("_", "model_"))}
    return _call(thing) | {"has": {n: shape(getattr(thing, n, None)) for n in sorted(names)}}


def _call(thing):
    try:
        parameters = inspect.signature(thing).parameters.values()
    except ValueError:
        return {}
    named = [p for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
    return {
        "order": [p.name for p in named if p.kind != p.KEYWORD_ONLY],
        "takes": [p.name for p in named],
        "needs": [p.name for p in named if p.default is p.empty],
    }


def commands():
    """By their words, in the form of a `shape`."""
    from ventledger_cli._main import app

    def walk(words, command):
        arguments = [p for p in command.params if p.param_type_name == "argument"]
        options = [p for p in command.params if p not in arguments]
        places = [f"argument {number}" for number in range(1, len(arguments) + 1)]
        takes = [*places, *(flag for p in options for flag in (*p.opts, *p.secondary_opts))]
        needs = [place for place, p in zip(places, arguments, strict=True) if p.required]
        needs += [p.opts[0] for p in options if p.required]
        yield " ".join(words), {"takes": takes, "needs": needs}
        for word, below in getattr(command, "commands", {}).items():
            yield from walk([*words, word], below)

    return dict(walk(["ventledger"], typer.main.get_command(app)))


def settings():
    from ventledger_cli._distributed import StackSettings
    from ventledger_cli._settings import MailSettings

    return {kind.__name__: _call(kind) for kind in (StackSettings, MailSettings)}


def lost_from_shape(old, new):
    if new.get("order", [])[: len(old.get("order", []))] != old.get("order", []):
        yield "its arguments have moved"
    for name in old.get("takes", ()):
        if name not in new.get("takes", ()) and not name.startswith("_"):
            yield f"no longer takes {name}"
    if "needs" in old:
        yield from (
            f"now needs {name}" for name in new.get("needs", ()) if name not in old["needs"]
        )
    for name, member in old.get("has", {}).items():
        if name not in new.get("has", {}):
            yield f"no longer has {name}"
        else:
            yield from (f"{name} {loss}" for loss in lost_from_shape(member, new["has"][name]))


def lost_from_api(old, new):
    """Of two OpenAPI documents."""
    for path, operations in old["paths"].items():
        for method, before in operations.items():
            place, after = f"{method.upper()} {path}", new["paths"].get(path, {}).get(method)
            if after is None:
                yield f"{place} is gone"
                continue
            asked = [_request(operation) for operation in (before, after)]
            yield from Schemas(old, new, is_input=True).lost(*asked, place)
            answered = [_answers(operation) for operation in (before, after)]
            yield from Schemas(old, new, is_input=False).lost(*answered, place)


def _request(operation):
    given = {f"{p['in']} {p['name']}": p for p in operation.get("parameters", ())}
    parts = given | operation.get("requestBody", {}).get("content", {})
    return {
        "properties": {name: part.get("schema", {}) for name, part in parts.items()},
        "required": [name for name, part in given.items() if part.get("required")],
    }


def _answers(operation):
    parts = {
        f"{status} {kind}": content.get("schema", {})
        for status, answer in operation["responses"].items()
        for kind, content in answer.get("content", {}).items()
    }
    return {"properties": parts}


class Schemas:
    """Two documents of JSON Schema. Input may need no more; an answer may promise no less."""

    def __init__(self, old, new, *, is_input):
        self._documents, self._is_input = (old, new), is_input
        self._under_way = set()

    def lost(self, old, new, place=""):
        if (references := (old.get("$ref"), new.get("$ref"))) in self._under_way:
            return []
        self._under_way |= {references} if references[0] else set()
        olds, news = map(_choices, (old, new), self._documents)
        losses = []
        for before in olds:
            alike = [n for n in news if _fits(before.get("type"), n.get("type"))]
            tried = [list(self._lost(before, after, place)) for after in alike]
            losses += min(tried, key=len, default=[f"{place} is no longer {before.get('type')}"])
        self._under_way.discard(references)
        return losses

    def _lost(self, old, new, place):
        for key, before in old.get("properties", {}).items():
            if key in new.get("properties", {}):
                yield from self.lost(before, new["properties"][key], f"{place}.{key}")
            else:
                yield f"{place}.{key} is gone"
        for key in ("items", "additionalProperties"):
            if isinstance(old.get(key), dict) and isinstance(new.get(key), dict):
                yield from self.lost(old[key], new[key], f"{place}[]")
        if values := _values(new):
            yield from (f"{place} lacks {v!r}" for v in _values(old) if v not in values)
        was, now = set(old.get("required", ())), set(new.get("required", ()))
        if not self._is_input:
            yield from (f"{place}.{key} may now be absent" for key in sorted(was - now))
            return
        yield from (f"{place}.{key} is now required" for key in sorted(now - was))
        for keys, sign in ((LIMITS_ABOVE, 1), (LIMITS_BELOW, -1)):
            for key in (key for key in keys if key in new):
                if key not in old or sign * new[key] < sign * old[key]:
                    yield f"{place} has a stricter {key}"


def _fits(old, new):
    return new in (None, old) or (old, new) == ("integer", "number")


def _values(schema):
    return [schema["const"]] if "const" in schema else schema.get("enum", [])


def _choices(schema, document):
    if reference := schema.get("$ref"):
        target = document
        for step in reference.split("/")[1:]:
            target = target[step]
        return _choices(target, document)
    if members := schema.get("anyOf") or schema.get("oneOf"):
        return [choice for member in members for choice in _choices(member, document)]
    return [schema]
