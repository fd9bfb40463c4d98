"""The tuning of the matrix-free search."""

from dataclasses import dataclass


@dataclass(frozen=True)
class MatrixFreeParameters:
    # The default stop. One poor round or start is common, two in a row are not.
    stalled_rounds: int = 2
    stalled_starts: int = 2
    least_round_gain: float = 2e-4  # Of the objective. A round of `hybrid` that gains less has stalled.

    # The first solution comes from a sample with enough rows in each cluster to place its medoid.
    least_sample: int = 2048
    sample_per_medoid: int = 16
    worth_sampling: int = 3  # With fewer rows for each sampled one, the full data is about as quick.

    # Gains, as shares of the objective, at which centring stops: the nearer the end, the finer.
    rough: float = 3e-3
    subproblem_tolerance: float = 1e-4
    fine: float = 3e-5
    finest: float = 1e-6
    steps_ahead: int = 10  # Gains shrink fast, so a rival this many steps away is out of reach.
    shortlist: int = 12  # The best medoid is nearly always among this many rows nearest the centre.
    weiszfeld_steps: int = 3  # They start at the medoid, which is close to the geometric median.
    all_pairs_work: int = 8_000  # For each place on the shortlist: up to this, trying all costs no more.
    most_sorted: int = 1 << 15  # Rows of a cluster. A longer sort would delay a look at the clock.
    threaded_work: int = 5_000  # Of a pass over a cluster. With less, threads queue for the interpreter.
    relocation_tries: int = 6  # Rows tried in a costly cluster. Centring refines the winner anyway.

    # Subproblems. Effort is the dense hybrid's work for each entry of the table.
    global_effort: float = 60.0
    local_effort: float = 20.0
    least_work: int = 10_000_000  # About what the rest of a small subproblem takes.
    candidates_per_medoid: int = 8  # With fewer, a table cannot place its medoids.
    fewest_clusters: int = 6  # Of a local group: a cluster and its neighbours in the plane.
    most_clusters: int = 16  # Unless clusters are small. More would leave each too few rows.
    border: float = 3.0  # A neighbour's row joins if a medoid of the group is at most this times as costly.
    notable_gain: float = 1e-3  # A region that gains this share of its cost is worth another descent.
    pool_per_medoid: int = 10  # Medoids of recent answers that are kept for recombination.
    validation_rows: int = 800  # For each medoid: enough to tell a gain from the sample's noise.

    # Tables, and the summaries that fill them.
    most_entries: int = 2000**2  # Larger tables take longer to build than they save.
    most_points: int = 16_384
    shortest_side: int = 96  # Below this a table proposes nothing useful, whatever the memory allows.
    cheap_pair_work: float = 12.0  # Where a cost takes more nanoseconds, tables shrink.
    ordered_pair_work: float = 4.0  # Where it takes more, ordering rows by halving is too slow.
    entries_per_second: int = 10_000_000  # Of time left: building a table cannot be interrupted.
    most_cell_columns: int = 6  # With more, cells are hardly smaller than the clusters they lie in.
    points_per_cell: int = 24  # Enough to place a centre of mass.
    most_merged: int = 150_000  # Merging more would delay a look at the clock.

    # The lower bound, and lists.
    seconds_per_work: float = 1.2e-9  # A guess that the clock replaces after the bound's first round.
    bound_pace: float = 3.0  # Under a time budget, its share is due this many times early, to stop on a gap.
    first_round: int = 4  # In passes over the pairs. With less it can hardly improve its first guess.
    least_search: int = 200_000_000  # A shorter search counts as this long, so that small data gets a bound.
    least_search_for_one: int = 8_000_000_000  # The same for a first bound, up to what a table would cost.
    pass_doubt: float = 8.0  # A pass may cost this many times less than its first estimate.
    bound_pairs: int = 50  # For each row, in the working set of large clusters: some dozens of sites each.
    steps_per_pass: int = 700  # Where a pass is dear, the working set grows to be worth this many steps.
    least_bound_pairs: int = 1 << 20
    list_bytes: int = 1300 << 20  # Lists stay within 2 GiB with the data and the interpreter,
    list_bytes_per_row: int = 4500  # unless the rows are so many that clusters of 25 would not fit.


MATRIX_FREE = MatrixFreeParameters()
