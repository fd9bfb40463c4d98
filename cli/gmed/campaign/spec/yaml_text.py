"""YAML within fixed limits, with every scalar kept as the text that was typed.

YAML's own guesses (`no` is false, `010` is 8, `1e-1` is text) are never made: the key decides the type.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from gmed.errors import InputError
from gmed.problems.spelling import parse_scalar
from gmed.runs.text import decode
from gmed.text import printable_lines

MAX_BYTES = 256 << 10
MAX_DEPTH = 20
MAX_VALUES = 100_000  # With aliases expanded, as for the next limit.
MAX_CHARACTERS = 4 << 20

Place = tuple[str | int, ...]

_NULLS = ("", "~", "null", "Null", "NULL")
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


class Unquoted(str):
    """A scalar without quotes, which may stand for a number or a flag."""


def typed(value: Any) -> Any:
    """`value` with its unquoted numbers and flags converted, for keys whose type is not known."""
    if isinstance(value, list):
        return [typed(item) for item in value]
    if isinstance(value, dict):
        return {key: typed(item) for key, item in value.items()}
    return parse_scalar(value) if isinstance(value, Unquoted) else value


@dataclass
class YamlFile:
    path: Path
    content: Any = None
    warning: str | None = None
    lines: dict[Place, int] = field(default_factory=dict)

    def fault(self, place: Place, cause: object) -> InputError:
        """An error that names file, line and key, as in `a.yaml, line 7, algorithms[1].label`."""
        known = (place[:length] for length in range(len(place), 0, -1) if place[:length] in self.lines)
        line = self.lines.get(next(known, ()))
        key = "".join(f"[{part}]" if isinstance(part, int) else f".{part[:60]}" for part in place)
        where = filter(None, [str(self.path), f"line {line}" if line else "", key.removeprefix(".")])
        return InputError(printable_lines(f"{', '.join(where)}: {cause}"))


def read_yaml(path: Path) -> YamlFile:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    if len(content) > MAX_BYTES:
        raise InputError(f"{path}: a spec may be at most {MAX_BYTES >> 10} KiB in size")
    text, assumption = decode(content)
    text = text.replace("\u00a0", " ")  # Text pasted from a web page is often indented with these.
    document = YamlFile(path, warning=assumption and f"{path} {assumption}")
    try:
        document.content = _Builder(document, yaml.parse(text, _LOADER)).build()
    except yaml.MarkedYAMLError as error:
        number = error.problem_mark.line if error.problem_mark else 0
        line = "".join(text.split("\n")[number : number + 1])
        hint = "; indent with spaces, not tabs" if re.match(r" *\t", line) else ""
        if not hint and line.count(": ") > 1 and "{" not in line:
            hint = "; put quotes around text that holds a colon"
        raise InputError(f"{path}, line {number + 1}: not valid YAML: {error.problem}{hint}") from None
    except yaml.YAMLError:
        raise InputError(f"{path}: not valid YAML: it holds characters that are not text") from None
    return document


class _Builder:
    """Builds values from the parser's events, so that a limit stops it before any work is wasted."""

    def __init__(self, document: YamlFile, events: Iterator[Any]) -> None:
        self._document = document
        self._events = events
        self._anchors: dict[str, Any] = {}
        self._line = 1
        self._values = self._characters = 0

    def build(self) -> Any:
        content = None
        for event in self._events:
            if isinstance(event, yaml.DocumentStartEvent):
                value = self._value(next(self._events), ())
                if value is not None and content is not None:
                    raise self._fault("a spec file holds one document, but a second one ends here")
                content = content if value is None else value
        return content

    def _value(self, event: Any, place: Place) -> Any:
        self._line = event.start_mark.line + 1
        if place:
            self._document.lines.setdefault(place, self._line)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise self._fault(f"the alias *{event.anchor} refers to no complete value above it")
            return self._copy(self._anchors[event.anchor], len(place))
        if event.tag not in (None, "tag:yaml.org,2002:str"):
            raise self._fault(f"YAML tags such as {event.tag!r} are not allowed in a spec")
        self._count(getattr(event, "value", ""), len(place))
        value: Any
        if isinstance(event, yaml.ScalarEvent):
            plain = not event.style and not event.tag
            value = event.value if not plain else None if event.value in _NULLS else Unquoted(event.value)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = [self._value(item, (*place, index)) for index, item in enumerate(self._members())]
        else:
            value = self._mapping(place)
        if event.anchor:
            self._anchors[event.anchor] = value
        return value

    def _mapping(self, place: Place) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        for event in self._members():
            self._line = event.start_mark.line + 1
            if not isinstance(event, yaml.ScalarEvent):
                raise self._fault("a key must be plain text")
            key = event.value
            if key in mapping:
                raise self._fault(f"the key {key!r} is repeated")
            self._count(key, len(place))
            self._document.lines[(*place, key)] = self._line
            mapping[key] = self._value(next(self._events), (*place, key))
        merged = mapping.pop("<<", [])
        for defaults in merged if isinstance(merged, list) else [merged]:
            if not isinstance(defaults, dict):
                raise self._fault("the merge key << needs a mapping")
            mapping = defaults | mapping
        return mapping

    def _members(self) -> Iterator[Any]:
        while not isinstance(event := next(self._events), yaml.CollectionEndEvent):
            yield event

    def _copy(self, value: Any, depth: int) -> Any:
        self._count(value if isinstance(value, str) else "", depth)
        if isinstance(value, list):
            return [self._copy(item, depth + 1) for item in value]
        if isinstance(value, dict):
            return {self._copy(key, depth): self._copy(item, depth + 1) for key, item in value.items()}
        return value

    def _count(self, text: str, depth: int) -> None:
        self._values += 1
        self._characters += len(text)
        if depth > MAX_DEPTH:
            raise self._fault(f"a spec may be nested at most {MAX_DEPTH} levels deep")
        if self._values > MAX_VALUES or self._characters > MAX_CHARACTERS:
            limits = f"{MAX_VALUES:,} values and {MAX_CHARACTERS >> 20} MiB of text"
            raise self._fault(f"a spec may hold at most {limits}, with its aliases expanded")

    def _fault(self, cause: str) -> InputError:
        return InputError(f"{self._document.path}, line {self._line}: {cause}")
