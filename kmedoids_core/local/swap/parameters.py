"""The tuning of the swap engine."""

from typing import NamedTuple


class SwapParameters(NamedTuple):
    """A named tuple, as that is the one frozen record whose fields compiled code can read."""

    # Taking the best swap from the start settles too soon. Bold swaps end lower but are twice as many,
    # which pays only from this many medoids, where a swap is cheap.
    bold_from: int = 32
    few_medoids: int = 32  # Up to this many, reading each one's cost beats walking a point's blocks.
    drift_limit: float = 1e3  # Sums that have held this many objectives are redone, for their round-off.
    # Many perturbations share a child's fixed cost, but those that touch are judged as one.
    disturbed_share: float = 0.15
    grace_work: int = 1_000_000  # Allowed past a limit, so that most calls end between two children.
    # Where each kind of perturbation ends among 100 lots. The rest drop a medoid. Adding or dropping
    # alone seldom gains, but is the only way for a medoid to move between distant regions.
    crossover_lots: int = 30
    mutation_lots: int = 85
    addition_lots: int = 93
    most_borrowed: int = 5  # A donor's medoids fit together, so more can come at once than random ones.
    most_random: int = 3
    most_surplus: int = 16  # How far recombination lets the count stray. Its knapsack is twice as wide.


SWAP = SwapParameters()
