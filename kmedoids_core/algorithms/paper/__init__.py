"""The 14 algorithms of Kazakovtsev and Rozhnov's paper. docs/reproducing.md says how each is read."""

from functools import partial

from kmedoids_core.algorithms.entry import Algorithm
from kmedoids_core.algorithms.paper.deterministic import determ_gh
from kmedoids_core.algorithms.paper.genetic import VARIANTS, genetic_algorithm
from kmedoids_core.algorithms.paper.multistart import pam
from kmedoids_core.algorithms.paper.vns import pam_vns

__all__ = ["ALGORITHMS"]


def _vns(neighbourhood: int, random_size: bool) -> Algorithm:
    name = f"pam-vns{neighbourhood}" + ("-r" if random_size else "")
    description = f"Variable neighbourhood search, starting with Algorithm {neighbourhood + 2}"
    if random_size:
        description += "; second solutions of random size"
    function = partial(pam_vns, neighbourhood, random_size)
    return Algorithm(name, description, "new", function, paper_name=name.upper())


def _genetic(name: str, paper_name: str, crossover: str) -> Algorithm:
    description = f"Genetic, {crossover} (reconstruction)"
    return Algorithm(
        name, description, "known", partial(genetic_algorithm, VARIANTS[name]), paper_name=paper_name
    )


ALGORITHMS: list[Algorithm] = [
    Algorithm(
        "pam",
        "The alternating method (Algorithm 1) from random starts",
        "known",
        pam,
        paper_name="PAM",
        caveat="pam is the paper's alternating method. The textbook PAM, as in R, is pam-classic.",
    ),
    *(_vns(neighbourhood, random_size) for random_size in (False, True) for neighbourhood in (1, 2, 3)),
    _genetic("ga-full", "GA-FULL", "crossover by Algorithm 4"),
    _genetic("ga-one", "GA-ONE", "crossover by Algorithm 3"),
    _genetic("gagh", "GAGH", "crossover by Algorithm 5, random members"),
    _genetic("gagh-ls", "GAGH+LS", "crossover by Algorithm 5, members improved by Algorithm 1"),
    _genetic("ga-fix", "GA FIX", "k medoids from both parents' pool, then Algorithm 1"),
    _genetic("ga-classical", "GA classical", "each position from either parent, then Algorithm 1"),
    Algorithm(
        "determ-gh",
        "Greedy elimination from all points, with no randomness (reconstruction)",
        "known",
        determ_gh,
        paper_name="Determ GH",
    ),
]
