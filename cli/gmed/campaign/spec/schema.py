"""The keys of a spec and their types."""

import unicodedata
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from gmed.campaign.spec.yaml_text import Unquoted
from gmed.durations import parse_duration
from gmed.problems.spelling import parse_gap, parse_medoids
from kmedoids_core.costs import canonical_metric
from kmedoids_core.solver import unknown_name


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _comma_listed(value: Any) -> list[Any]:
    """`a, b` without brackets is a list too, as on the command line."""
    return [part.strip() for part in value.split(",")] if isinstance(value, Unquoted) else _listed(value)


def _medoids(value: Any) -> list[Any]:
    return list(parse_medoids(value)) if isinstance(value, Unquoted) else _listed(value)


def _one_line(text: str) -> str:
    text = unicodedata.normalize("NFC", " ".join(text.split()))
    if not text or any(unicodedata.category(character) in ("Cc", "Cs") for character in text):
        raise ValueError("must be text that is not empty and holds no control character")
    return text


def _lower(value: Any) -> Any:
    return value.lower() if isinstance(value, str) else value


_Line = Annotated[str, Field(max_length=200), AfterValidator(_one_line)]
_Names = Annotated[list[str], BeforeValidator(_comma_listed)]


class _Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    @model_validator(mode="before")
    @classmethod
    def _check_keys(cls, content: Any) -> Any:
        if not isinstance(content, dict):
            return content
        for key in content:
            if key not in cls.model_fields:
                raise UnknownKey(key, unknown_name("key", key[:60], cls.model_fields))
        return {key: value for key, value in content.items() if value is not None}


class UnknownKey(ValueError):
    def __init__(self, key: str, message: str) -> None:
        super().__init__(message)
        self.key = key


class ReadSection(_Section):
    header: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    skip_rows: Annotated[int, Field(ge=0)] | None = None
    drop_rows: Annotated[list[str], BeforeValidator(_listed)] | None = None


class ProblemSection(_Section):
    dataset: Annotated[list[str], BeforeValidator(_listed), Field(min_length=1)] = []
    k: Annotated[list[str], BeforeValidator(_comma_listed), Field(min_length=1)] = []  # Checked against n.
    metric: Annotated[str, AfterValidator(canonical_metric)] | None = None
    columns: _Names = []
    ignore: _Names = []
    weights: str | None = None
    scale: Annotated[Literal["none", "standard", "range"], BeforeValidator(_lower)] = "none"
    sites: str | None = None
    pairs: _Names = []
    read: ReadSection = ReadSection()
    fixed: Annotated[list[str], BeforeValidator(_medoids)] = []
    init: Annotated[list[str], BeforeValidator(_medoids)] = []


class AlgorithmEntry(BaseModel):
    """Any other key is a parameter of the algorithm."""

    model_config = ConfigDict(extra="allow", frozen=True)

    name: str
    label: _Line | None = None
    role: Annotated[Literal["new", "known"], BeforeValidator(_lower)] | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, content: Any) -> Any:
        return {"name": content} if isinstance(content, str) else content


class SpecFile(ProblemSection):
    title: _Line | None = None
    problems: Annotated[list[ProblemSection], BeforeValidator(_listed), Field(min_length=1)] = []
    algorithms: Annotated[list[AlgorithmEntry], BeforeValidator(_comma_listed), Field(min_length=1)] = []
    budget: Annotated[float, BeforeValidator(parse_duration)] | None = None
    iterations: Annotated[int, Field(ge=1, lt=2**63)] | None = None
    gap: Annotated[float, BeforeValidator(parse_gap)] | None = None
    runs: Annotated[int, Field(ge=1)] = 30
    seed: Annotated[int, Field(ge=0, lt=2**64)] = 0
