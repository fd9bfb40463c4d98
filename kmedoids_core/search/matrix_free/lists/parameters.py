"""The tuning of the search on neighbour lists. Bonuses and temperatures are shares of a medoid's price."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ListParameters:
    largest_cluster: int = 400  # Rows for each medoid. With more, tables that summarise a region are faster.
    small_cluster: int = 50  # With at most this many, lists are ahead from their first rounds.
    pairs_a_member: float = 2.5  # A row's list, for each row of a cluster.
    passes_needed: int = 12  # Over the pairs, before lists have paid for themselves,
    work_a_member: float = 8000.0  # and in larger clusters this for each row and member: some rounds.
    opening_sweeps: tuple[int, ...] = (2, 3)  # On fresh lists each. The relaxation soon does better.
    next_step: float = 5.0  # A descent may take this many times as long as all that came before it.
    descent_growth: float = 1.7  # Pairs listed for each within a second-nearest medoid, as medoids move.
    guiding_time: float = 0.5  # Of the time left, at most, for a round: a dive must follow it.
    guiding_steps: int = 900  # Of the relaxation: so many steer the search, and count as part of it.

    core_margin: float = 0.06  # Good solutions hardly use a site that lacks more of the price in gain,
    core_margin_rows: float = 2.0  # or in large clusters more than this many rows' part of it.
    core_growth: float = 2.4  # Pairs listed for each within the multipliers: solutions stray past them.
    core_batches: int = 4  # Then the core is drawn anew, around the best solution.
    unserved_rounds: int = 15  # The default stop's patience while a client is unserved: that is no answer.
    batch: int = 4  # Children of one parent, so that threads can share them.

    # The best values differ from problem to problem, and in one problem from region to region.
    loyalties: tuple[float, float] = (0.001, 0.02)  # A bonus for the parent's medoids keeps parts small.
    temperatures: tuple[float, ...] = (0.012, 0.03, 0.07)
    first_sweeps: int = 30  # Of one annealing. Later ones are longer, as quick gains run out.
    most_sweeps: int = 400
    memory: float = 0.8  # The weight that a kind of child's earlier results keep after each new one.
    exploration: float = 0.3  # The share of children whose kind is drawn regardless of results.


LISTS = ListParameters()
