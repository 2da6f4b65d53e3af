"""YAML and JSON files, read as they were typed and with the line of every entry.

The data is built from the parser's events, so none of YAML 1.1's guessing applies: a plain
scalar is null, true, false, a number that prints back exactly as typed, or else text.
"""

import io
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, BinaryIO

import yaml

from ventledger_contracts.encoding import as_utf8
from ventledger_contracts.errors import Location, Refusal, field_path

MOST_BYTES = 16 << 20
_DEEPEST = 50
_TOO_DEEP = f"is nested over {_DEEPEST} levels deep; check the brackets"
_MOST_VALUES = 1_000_000
_MOST_ALIASED_VALUES = 1_000_000
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_CORE_TAGS = {
    f"tag:yaml.org,2002:{kind}"
    for kind in ("str", "int", "float", "bool", "null", "timestamp", "map", "seq", "merge")
}
_WORDS = {
    spelling: value
    for word, value in (("null", None), ("~", None), ("", None), ("true", True), ("false", False))
    for spelling in (word, word.title(), word.upper())
}
_NUMBER = re.compile(r"-?[0-9]{1,15}(\.[0-9]+)?")
_JSON_TOKEN = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*+"|[\[\]{}\n]|[^\s\[\]{},:"]+')
_JSON_BRACKETS = {
    "{": yaml.MappingStartEvent(None, None, True),
    "[": yaml.SequenceStartEvent(None, None, True),
    "}": yaml.MappingEndEvent(),
    "]": yaml.SequenceEndEvent(),
}
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x84\x86-\x9f\ufffe\uffff]")
_COLON = re.compile(r"\s*:")
_EMPTY: dict[type, Any] = {dict: {}, list: []}

_Events = Iterator[tuple[int, Any]]


@dataclass(slots=True)
class _Node:
    line: int
    text: str | None = None
    value: Any = None
    children: "dict[str, _Node] | list[_Node] | None" = None
    size: int = 1
    height: int = 0

    def data(self) -> Any:
        if isinstance(self.children, dict):
            return {key: child.data() for key, child in self.children.items()}
        if isinstance(self.children, list):
            return [child.data() for child in self.children]
        return self.value

    def on(self, line: int) -> "_Node":
        return _Node(line, self.text, self.value, self.children, self.size, self.height)

    def child(self, part: str | int) -> "_Node | None":
        if isinstance(self.children, dict):
            return self.children.get(str(part))
        if isinstance(self.children, list) and isinstance(part, int):
            return self.children[part] if 0 <= part < len(self.children) else None
        return None


@dataclass(frozen=True)
class YamlText:
    """A file's plain data, and where in the file each part of it stands."""

    name: str
    data: Any
    _root: _Node = field(repr=False, compare=False)

    def place(self, location: Location) -> str:
        r"""The place of a pydantic error; an absent key has the line of what encloses it.

        >>> text = read_yaml(b"devices:\n- id: TO-1\n  kind: oven\n", "plant.yaml")
        >>> text.place(["devices", 0, "kind"])
        'plant.yaml, line 3, devices[0].kind'
        """
        node, path = self._root, []
        for index, part in enumerate(location):
            child = node.child(part)
            # Pydantic puts the name of a union's member among the keys.
            is_member = index + 1 < len(location) and (
                node.child(location[index + 1]) is not None
                or (isinstance(node.children, dict) and _has_value(node.children, part))
            )
            if child is not None or not is_member:
                path.append(part)
            node = child or (node if is_member else _Node(node.line))
        return ", ".join(filter(None, (self.name, f"line {node.line}", field_path(path))))


def _has_value(entries: dict[str, _Node], text: str | int) -> bool:
    return any(entry.text == text for entry in entries.values())


def is_yaml_or_json(name: str) -> bool:
    return name.lower().endswith((".yaml", ".yml", ".json"))


def check_yaml_size(size: int, name: str) -> None:
    if size > MOST_BYTES:
        raise Refusal.at(
            name,
            f"is over {MOST_BYTES >> 20} MiB, the limit for YAML and JSON; split it, "
            "and import readings as tables",
        )


def read_yaml_file(file: BinaryIO, name: str) -> YamlText:
    """One that is too large is not read; of a pipe, one byte past the limit is."""
    if file.seekable():
        check_yaml_size(file.seek(0, io.SEEK_END), name)
        file.seek(0)
    return read_yaml(file.read(MOST_BYTES + 1), name)


def read_yaml(content: bytes, name: str) -> YamlText:
    """Read one YAML or JSON document. Keys are always text."""
    check_yaml_size(len(content), name)
    text = as_utf8(content, name).decode()
    events = _json_events(text) if _is_json(text, name) else _yaml_events(text, name)
    root = _Builder(events, text, name).document()
    return YamlText(name, root.data(), root)


def _is_json(text: str, name: str) -> bool:
    try:
        # Only the syntax matters here, so no object or number is kept.
        json.loads(text, parse_int=bool, parse_float=bool, object_pairs_hook=bool)
    except RecursionError:
        pass  # The builder refuses it, with the line.
    except json.JSONDecodeError as error:
        if name.lower().endswith(".json") and text.strip():
            raise Refusal.at(
                f"{name}, line {error.lineno}",
                f"is not valid JSON ({error.msg}: column {error.colno}); check the commas, "
                "double quotes and brackets there, and remove any comment",
            ) from None
        return False
    return True


def _json_events(text: str) -> _Events:
    """PyYAML refuses some valid JSON, such as tabs and escaped surrogate pairs."""
    line = 1
    for match in _JSON_TOKEN.finditer(text):
        token = match[0]
        if token == "\n":
            line += 1
        elif token in _JSON_BRACKETS:
            yield line, _JSON_BRACKETS[token]
        elif token.startswith('"'):
            yield line, yaml.ScalarEvent(None, None, (False, True), json.loads(token), style='"')
        else:
            yield line, yaml.ScalarEvent(None, None, (True, False), token)


def _yaml_events(text: str, name: str) -> _Events:
    if control := _UNPRINTABLE.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise Refusal.at(
            f"{name}, line {line}", f"holds the control character {control[0]!r}; remove it"
        )
    try:
        for event in yaml.parse(text, _LOADER):
            if isinstance(event, yaml.NodeEvent | yaml.CollectionEndEvent):
                yield (event.start_mark.line + 1 if event.start_mark else 1), event
    except yaml.MarkedYAMLError as error:
        raise _syntax_refusal(error, text, name) from None


def _syntax_refusal(error: yaml.MarkedYAMLError, text: str, name: str) -> Refusal:
    lines = text.rstrip("\n").split("\n")
    line = min(error.problem_mark.line + 1 if error.problem_mark else 1, len(lines))
    problem = error.problem
    if problem == "exceeded maximum nesting depth":  # Newer libyaml may find it first.
        return Refusal.at(f"{name}, line {line}", _TOO_DEEP)
    if error.context_mark and error.context_mark.line + 1 < line:
        problem = f"{problem}, {error.context} from line {error.context_mark.line + 1}"
    if re.match(r" *[\t\xa0]", lines[line - 1]):
        remedy = "indent with plain spaces, not tabs or no-break spaces"
    else:
        remedy = "check the indentation and brackets, and put quotes round text that holds ': '"
    return Refusal.at(f"{name}, line {line}", f"is not valid YAML ({problem}); {remedy}")


def _plain_value(text: str) -> Any:
    if number := _NUMBER.fullmatch(text):
        value = float(text) if number[1] else int(text)
        return value if str(value) == text else text
    return _WORDS.get(text, text)


class _Builder:
    def __init__(self, events: _Events, text: str, name: str) -> None:
        self._events, self._text, self._name = events, text, name
        self._anchors: dict[str, _Node] = {}
        self._aliased = self._values = 0

    def document(self) -> _Node:
        documents = (self._node(line, event, 0) for line, event in self._events)
        filled = (node for node in documents if node.text != "")
        root = next(filled, None)
        if root is None:
            raise Refusal.at(self._name, "is empty; check that it was saved")
        if second := next(filled, None):
            raise self._refusal(
                second.line, "starts a second document; remove the '---' or use two files"
            )
        return root

    def _refusal(self, line: int, message: str) -> Refusal:
        return Refusal.at(f"{self._name}, line {line}", message)

    def _node(self, line: int, event: Any, depth: int) -> _Node:
        if isinstance(event, yaml.AliasEvent):
            node = self._alias(line, str(event.anchor))
            self._check_depth(line, depth + node.height)
            return node
        self._check_depth(line, depth)
        self._values += 1
        if self._values > _MOST_VALUES:
            raise self._refusal(line, f"the file has over {_MOST_VALUES:,} values; split it")
        if event.tag is not None and event.tag not in _CORE_TAGS:
            raise self._refusal(
                line, f"the tag {event.tag!r} is not supported; remove it, or quote the text"
            )
        if isinstance(event, yaml.ScalarEvent):
            node = self._scalar(line, event)
        else:
            node = self._collection(line, event, depth + 1)
        if event.anchor:
            self._anchors[event.anchor] = node
        return node

    def _check_depth(self, line: int, depth: int) -> None:
        if depth > _DEEPEST:
            raise self._refusal(line, _TOO_DEEP)

    def _alias(self, line: int, anchor: str) -> _Node:
        if anchor not in self._anchors:
            raise self._refusal(
                line, f"*{anchor} needs a complete &{anchor} above it; add one, or quote the text"
            )
        self._aliased += self._anchors[anchor].size
        if self._aliased > _MOST_ALIASED_VALUES:
            raise self._refusal(
                line, f"aliases repeat over {_MOST_ALIASED_VALUES:,} values; use fewer of them"
            )
        return self._anchors[anchor].on(line)

    def _scalar(self, line: int, event: yaml.ScalarEvent) -> _Node:
        text = event.value
        if re.search("[\ud800-\udfff]", text):
            raise self._refusal(line, "holds half of an escaped character; type the character")
        is_text = event.style or event.tag == "tag:yaml.org,2002:str"
        # A long text weighs as many values, so that aliases cannot multiply it without bound.
        size = 1 + len(text) // 50
        return _Node(line, text, text if is_text else _plain_value(text), size=size)

    def _collection(self, line: int, event: Any, depth: int) -> _Node:
        children: dict[str, _Node] | list[_Node]
        if isinstance(event, yaml.MappingStartEvent):
            children = self._entries(depth, bool(event.flow_style))
            nodes = list(children.values())
        else:
            children = nodes = [self._node(*item, depth) for item in self._until_end()]
        size = 1 + sum(node.size for node in nodes)
        height = 1 + max((node.height for node in nodes), default=0)
        # An empty one takes two characters to write, so it must take little to hold.
        return _Node(line, children=children or _EMPTY[type(children)], size=size, height=height)

    def _until_end(self) -> _Events:
        for line, event in self._events:
            if isinstance(event, yaml.CollectionEndEvent):
                return
            yield line, event

    def _entries(self, depth: int, in_braces: bool) -> dict[str, _Node]:
        entries: dict[str, _Node] = {}
        for line, event in self._until_end():
            key = self._node(line, event, depth).text
            if key is None:
                raise self._refusal(line, "a key must be text; quote it or remove the brackets")
            if key in entries:
                raise self._refusal(
                    line,
                    f"{key!r} was already given on line {entries[key].line}; "
                    "keep one, or start a new list item with '- '",
                )
            if in_braces and not _COLON.match(self._text, event.end_mark.index):
                raise self._refusal(
                    line,
                    f"{key!r} has no value; inside braces, quote any text or number that holds "
                    "a comma, and put a space after each colon",
                )
            entries[key] = self._node(*next(self._events), depth).on(line)
        return self._merged(entries.pop("<<")) | entries if "<<" in entries else entries

    def _merged(self, merge: _Node) -> dict[str, _Node]:
        entries: dict[str, _Node] = {}
        for source in reversed(merge.children) if isinstance(merge.children, list) else [merge]:
            if not isinstance(source.children, dict):
                raise self._refusal(merge.line, "'<<' merges keys; write it like '<<: *defaults'")
            entries |= source.children
        return entries
