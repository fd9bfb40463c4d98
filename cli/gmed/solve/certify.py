"""Writing a clustering down as a certificate."""

from dataclasses import asdict
from typing import Any

from gmed import __version__
from gmed.solve.search import Clustering
from gmed.verify.certificate import FORMAT_VERSION, Certificate, Reading


def certify(clustering: Clustering, selection: dict[str, Any]) -> Certificate:
    """`selection` holds the arguments that the data was loaded with."""
    dataset, result = clustering.dataset, clustering.result
    # A certificate claims only what its reader can check, and a bound without multipliers is not that.
    multipliers = None if result.multipliers is None else result.multipliers.tolist()
    return Certificate(
        format_version=FORMAT_VERSION,
        gmed_version=__version__,
        dataset=dataset.name,
        data_digest=dataset.digest,
        n=clustering.problem.n,
        k=clustering.k,
        metric=dataset.metric,
        columns=list(selection["columns"]),
        ignore=list(selection["ignore"]),
        weights=selection["weights"],
        scale=selection["scale"],
        fixed=sorted(clustering.problem.fixed.tolist()),
        read_options=Reading(**asdict(selection["options"])),
        medoids=result.medoids.tolist(),
        objective=result.objective,
        lower_bound=None if multipliers is None else result.lower_bound,
        optimal=bool(result.optimal) and multipliers is not None,
        multipliers=multipliers,
    )
