"""The certificate file: a problem, a solution, and the multipliers or the tree that prove a bound on it."""

import json
import re
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationError, field_validator, model_validator

from gmed.errors import InputError
from gmed.text import printable
from gmed.verify.metrics import FORMAT_1_METRICS, NAMED_METRICS
from gmed.verify.tree_format import MOST_NODES, Count, StoredTree, Strict

LARGEST_FILE = 64 << 20

_MINKOWSKI = re.compile(r"minkowski:([0-9]+(?:\.[0-9]+)?(?:e\+[0-9]{1,3})?)")
_FORMAT_2_KEYS = ("sites", "pairs", "read_options.drop_rows", "tree")


class Reading(Strict):
    """The flags that the data file was read with."""

    header: bool | None
    delimiter: str | None
    decimal: str | None
    encoding: str | None
    sheet: str | None
    skip_rows: Count | None
    drop_rows: str | None = None


class Certificate(Strict):
    format_version: int
    gmed_version: str
    dataset: str
    data_digest: str
    n: Count
    k: Count
    metric: str
    columns: list[str]
    ignore: list[str]
    weights: str | None
    scale: Literal["none", "standard", "range"]
    sites: str | None = None
    pairs: list[str] = Field(default_factory=list)
    fixed: list[int]
    read_options: Reading
    medoids: list[int]
    objective: float
    lower_bound: float | None
    optimal: bool
    multipliers: Annotated[list[float], Field(fail_fast=True)] | None
    tree: StoredTree | None = None

    @field_validator("metric")
    @classmethod
    def _is_known(cls, metric: str) -> str:
        metric = metric.lower()
        power = _MINKOWSKI.fullmatch(metric)
        if metric not in NAMED_METRICS and not (power and float(power[1]) >= 0.1):
            raise ValueError(f"{metric!r} is not a metric of this format")
        return metric

    @model_validator(mode="after")
    def _has_one_multiplier_a_row(self) -> Self:
        if self.multipliers is not None and len(self.multipliers) != self.n:
            raise ValueError(f"there are {len(self.multipliers)} multipliers, but n = {self.n}")
        if self.multipliers is not None and self.tree:
            raise ValueError("there are both multipliers and a tree")
        return self

    @model_validator(mode="after")
    def _has_the_keys_of_its_format(self) -> Self:
        given = self.model_fields_set | {f"read_options.{key}" for key in self.read_options.model_fields_set}
        for key in _FORMAT_2_KEYS:
            if (key in given) != (self.format_version == 2):
                fault = "unknown" if key in given else "missing"
                raise ValueError(f"{key}: this key is {fault} in format_version {self.format_version}")
        if self.format_version == 1 and not fits_format_1(self.metric):
            raise ValueError(f"metric: {self.metric!r} is not a metric of this format")
        return self

    def to_json(self) -> str:
        """One key a line and one node a line, so that a person can read the claims above the proof."""
        fields = self.model_dump(exclude_unset=True)
        texts = {key: json.dumps(value) for key, value in fields.items() if key != "tree" or not value}
        if self.tree:
            nodes = ",\n".join(json.dumps(node, separators=(",", ":")) for node in fields["tree"]["nodes"])
            texts["tree"] = f'{{"unit": {json.dumps(self.tree.unit)}, "nodes": [\n{nodes}\n  ]}}'
        return "{\n" + ",\n".join(f"  {json.dumps(key)}: {text}" for key, text in texts.items()) + "\n}\n"


def fits_format_1(metric: str) -> bool:
    return metric in FORMAT_1_METRICS or metric.startswith("minkowski:")


def read_certificate(path: Path) -> Certificate:
    try:
        return Certificate.model_validate(_read_object(path))
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"]))
        words = {"missing": "this key is missing", "extra_forbidden": "this key is unknown"}
        cause = words.get(first["type"]) or first["msg"].removeprefix("Value error, ")
        fault = f"{place}: {cause}" if place else cause
    except json.JSONDecodeError as error:
        fault = f"line {error.lineno}, column {error.colno}: not a JSON certificate ({error.msg})"
    except UnicodeDecodeError as error:
        fault = f"byte {error.start}: not a JSON certificate, which is text in UTF-8, UTF-16 or UTF-32"
    except RecursionError:
        fault = "not a certificate: it is nested too deeply"
    except ValueError as error:
        fault = str(error)
    except OSError as error:
        fault = error.strerror or str(error)
    raise InputError(f"{path}: {printable(fault, 300)}")


def _read_object(path: Path) -> dict[str, Any]:
    with path.open("rb") as file:
        content = file.read(LARGEST_FILE + 1)
    if len(content) > LARGEST_FILE:
        raise ValueError(f"not a certificate: it is over {LARGEST_FILE >> 20} MiB")
    if content.count(b"{") > 3 * MOST_NODES or content.count(b"[") > 4 * MOST_NODES:
        raise ValueError(f"not a certificate: it holds more than a tree of {MOST_NODES} nodes could")
    fields = json.loads(content, object_pairs_hook=_without_repeats, parse_float=_number)
    if not isinstance(fields, dict) or "format_version" not in fields:
        raise ValueError("not a certificate: it has no format_version. `gmed solve --certificate` writes one")
    if fields["format_version"] not in (1, 2):
        raise ValueError(f"format_version is {fields['format_version']!r}; this gmed reads only 1 and 2")
    return fields


def _number(text: str) -> float:
    """To JSON, and to some programs that save it again, 3 and 3.0 are one number."""
    value = float(text)
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A person would read the first of two equal keys, and a JSON parser the second."""
    fields: dict[str, Any] = {}
    for key, value in pairs:
        if key in fields:
            raise ValueError(f"{key}: this key is repeated")
        fields[key] = value
    return fields
