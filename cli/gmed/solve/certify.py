"""Writing a solution and its proof down as a certificate, in the oldest format that can hold them."""

import base64
from collections.abc import Callable, Iterator
from dataclasses import asdict
from typing import Any

from pydantic import ValidationError

from gmed import __version__
from gmed.data.dataset import Dataset
from gmed.problems.options import DataOptions
from gmed.verify import certificate as file_format
from gmed.verify.certificate import Certificate, fits_format_1
from kmedoids_core import Problem, Result


def certify(
    dataset: Dataset, options: DataOptions, problem: Problem, result: Result, note: Callable[[str], None]
) -> str:
    """The certificate's text. It claims only what can be checked, and `note` hears what that leaves out."""
    for claims in _proofs(result):
        text = _text(dataset, options, problem, result, claims)
        if text is not None:
            break
    else:
        raise ValueError("the solution alone is too large for a certificate")
    bound = claims["lower_bound"]
    if result.lower_bound is None:
        note("Note: no lower bound was computed, so the certificate vouches for the objective alone.")
    elif bound is None or bound < result.lower_bound:
        kept = "no bound" if bound is None else f"the bound {bound:.10g}, the best that fits"
        note(f"Note: the whole proof would pass a certificate's size limit, so the certificate holds {kept}.")
    return text


def _proofs(result: Result) -> Iterator[dict[str, Any]]:
    """The claims and the proof of each bound that the result holds, the best first."""
    proof = result.proof

    def claims(value: float, **keys: Any) -> dict[str, Any]:
        is_best = proof is not None and value >= proof.value
        bound = result.lower_bound if is_best else value
        return {"lower_bound": bound, "optimal": is_best and result.optimal, "multipliers": None} | keys

    if proof:
        for stage in sorted(proof.stages, key=lambda stage: -stage.value):
            nodes, size = [], 0
            for node in stage.nodes():
                change = node["change"] = _as_text(node["change"])
                for part in node["split"]["parts"] if "split" in node else ():
                    part["changes"] = list(map(_as_text, part["changes"]))
                nodes.append(node)
                size += len(change)
            if size < file_format.LARGEST_FILE:
                yield claims(stage.value, tree={"unit": stage.unit, "nodes": nodes})
        yield claims(
            proof.value if proof.root_value is None else proof.root_value,
            multipliers=proof.multipliers.tolist(),
        )
    yield {"lower_bound": None, "optimal": False, "multipliers": None}


def _text(
    dataset: Dataset, options: DataOptions, problem: Problem, result: Result, claims: dict[str, Any]
) -> str | None:
    """None if it passes a limit of the format."""
    reading = asdict(options.options)
    drop_rows = reading.pop("drop_rows")
    newer = {"sites": options.sites, "pairs": list(options.pairs), "tree": claims.get("tree")}
    is_old = fits_format_1(dataset.metric) and drop_rows is None and not any(newer.values())
    fields = {
        "format_version": 1 if is_old else 2,
        "gmed_version": __version__,
        "dataset": dataset.name,
        "data_digest": dataset.digest,
        "n": problem.n,
        "k": problem.k,
        "metric": dataset.metric,
        "columns": list(options.columns),
        "ignore": list(options.ignore),
        "weights": options.weights,
        "scale": options.scale,
        "fixed": sorted(problem.fixed.tolist()),
        "read_options": reading if is_old else reading | {"drop_rows": drop_rows},
        "medoids": result.medoids.tolist(),
        "objective": result.objective,
    }
    try:
        text = Certificate.model_validate(fields | ({} if is_old else newer) | claims).to_json()
    except ValidationError as error:
        if error.errors()[0]["loc"] not in (("tree",), ("tree", "nodes")):  # Too deep, or too many.
            raise
        return None
    return text if len(text) <= file_format.LARGEST_FILE else None


def _as_text(change: bytes) -> str:
    return base64.b64encode(change).decode()
