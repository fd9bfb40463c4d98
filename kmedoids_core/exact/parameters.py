"""What the exact solver is tuned by. None of it bears on soundness."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ExactParameters:
    # The opening search.
    opening_work_a_client: int = 10_000  # A few descents and a few dozen steps of the bound.
    opening_bound_share: float = 0.6  # Its bound must close most sites before lists are worth making.
    root_steps: int = 300  # About what the root takes on lists, which is weighed against more of the opening.
    working_pairs_a_client: int = 40  # In the lists of a working set of sites.
    search_share: float = 0.25  # Of the work beside a tree, while the search still gains,
    idle_search_share: float = 0.05  # and once it has not gained for most of the run.

    # Nodes. A period is a few dozen steps of the primal-dual method.
    periods: int = 8  # More seldom closes a node that branching would not close sooner.
    most_periods: int = 512  # For the root, and for a node with nothing to branch on.
    root_precision: float = 0.05  # Stop once further steps could close only this share of the gap,
    node_precision: float = 0.8  # which in the tree hardly matters: the children go on from there.
    balance: float = 0.004  # After a branch the shares must move far, and the multipliers little.
    rounding_loss: float = 0.02  # Of the gap, given up for multipliers that take fewer bytes.
    polish: float = 0.3  # Work on swaps in a node's solution, relative to that on its bound.
    polished_nodes: int = 20  # After these, and while no solution gains, only a few nodes get swaps.

    # Branching.
    least_fraction: float = 0.05  # A share nearer than this to 0 or 1 may be mere slow convergence.
    first_probes: int = 6  # Branchings at which every rule is tried, as the top of a tree matters most,
    probe_interval: int = 24  # and how often after that, to keep comparing the rules.
    batch: int = 8  # Branchings at once. It is fixed, so that the tree does not depend on the threads.

    # Memory.
    cheap_pairs: int = 500_000  # Up to it, lists are as long as they could ever need to be.
    most_pairs: int = 20_000_000  # Beyond it a node is too slow for a tree to be of use.
    most_record_bytes: int = 96 << 20  # More than a certificate can hold.

    # Splitting into parts.
    nodes_before_split: int = 200  # A tree that ends by then needs no help,
    work_before_split: int = 1_000_000_000  # unless its nodes are slow.
    largest_part: float = 0.8  # With this share of the clients in one part, one tree is better.
    most_parts: int = 12_000  # Choosing their counts takes time and memory of the square of this.
    least_part_share: float = 0.02  # A site with less does not join the parts of its clients.
    fringe: float = 1.3  # A part takes in all its neighbours if it grows by no more than this factor,
    small_part: int = 30  # and this many clients. Then its bound may be rounded up, if costs are whole.
    least_urgency: float = 0.1  # A part waits while its gap is below this share of the widest.
    parts_a_task: int = 40  # But a round raises one part's bound for each this many parts,
    quick_part: int = 60  # if need be in parts of up to this many clients,
    near_tie: float = 0.1  # for a count within this share of the gap of their cheapest.
    part_work: int = 1_000_000  # For each tree in a round.
    diving: float = 0.5  # Work on dives, relative to that on a part's unfinished tree,
    eager_dives: int = 2  # which fades after this many.
    replanting: float = 0.5  # A part's tree starts again from a solution with this share of the last gap.
    leader_share: float = 0.85  # Of the work, for the tree or the split, whichever has the higher bound.


EXACT = ExactParameters()
