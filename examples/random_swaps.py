"""A worked plug-in. Run it with:

gmed run examples/random_swaps.yaml --plugin examples/random_swaps.py
"""

from kmedoids_core import register


@register("random-swaps")
def random_swaps(problem, budget, rng, swaps=1):
    """Replace random medoids with random rows, and keep the change if it gains."""
    best = trial = rng.choice(problem.n, problem.k, replace=False)
    while True:
        objective = problem.weights @ problem.distances[:, trial].min(axis=1)
        if len(set(trial)) == problem.k and budget.record(objective):
            best = trial
        budget.tick()
        if budget.exhausted():
            return best
        trial = best.copy()
        trial[rng.integers(problem.k, size=swaps)] = rng.integers(problem.n, size=swaps)
