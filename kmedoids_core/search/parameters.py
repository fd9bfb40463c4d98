"""The settings of the population search. Work is in the swap engine's units, of about a nanosecond or two."""

from dataclasses import dataclass

DEFAULT_BOUND_SHARE = 0.2


@dataclass(frozen=True)
class PopulationParameters:
    size: int = 6  # Fresh starts supply the diversity, so few members need keeping.
    patience: float = 0.5  # Perturbations without a gain, for each medoid, that end an individual's search.
    bound_donors: int = 3  # The bound's picks count as this many members when a child draws its donor.
    bound_steps_to_seed: int = 150  # From then on the bound's picks are better starts than random ones.
    default_breeders: int = 2  # Without a limit, whatever the threads, so that one and two give one answer.
    round_work_a_row: int = 2000  # Of the table's shorter side. The least for a breeder in a round.
    longest_round: int = 12_000_000  # For each of several breeders, beside which an overrun is small.
    proof_share: float = 0.7  # The bound's share of the work once only a proof prolongs the default search.


@dataclass(frozen=True)
class StopParameters:
    """Of the default stop. The first three are work for each entry of the table; a descent takes 0.3 to 1."""

    least_work: float = 1.8  # With the table, a little less than one FasterPAM on a full matrix takes.
    stall_work: float = 1.0  # The search goes on for this much after a `gain`,
    most_work: float = 5.0  # but no further than this.
    gain: float = 1e-4  # A share of the objective. Less is not worth a longer wait.
    small_entries: int = 1200**2  # Up to here nobody notices the wait, so the stall is `small_work`.
    small_work: int = 30_000_000  # It fades quickly with size.
    digit_work: int = 28_000_000  # A proof goes on while each such work has divided the gap by ten.
    least_digit_work: int = 5_000_000  # That work fades to this, as large tables rarely have quick proofs.
    wide_gap: float = 0.06  # A wider one says little, so the bound may then have up to `most_work`.
    most_digits: int = 8  # Beyond float32's resolution.
    long_stall_a_client: int = 200_000  # Ends any search, also one for a given gap,
    long_stall_gain: float = 2e-5  # which counts these smaller gains.


@dataclass(frozen=True)
class CoreParameters:
    """Of the opening on cores. The search's work is for each entry of the whole table."""

    share: float = 1 / 24  # Of the candidates. It nearly always holds the best medoids of large clusters.
    candidates_a_medoid: int = 8  # With fewer, medoids have no room to move.
    largest_share: float = 1 / 6  # A larger core saves little.
    least_entries: int = 1200**2  # A smaller table is searched whole before anyone notices.
    least_blocks_read: float = 0.085  # Of a row, by a scan. With fewer the whole table is as quick.
    first_work: float = 0.2  # The first core only has to find the clusters.
    later_work: float = 0.4
    gain: float = 2e-4  # A core that gains this share of the objective is followed by another,
    most_cores: int = 6  # up to this many.
    time_share: float = 0.25  # Of a time budget. No core starts later, so that the bound gets its turn.
    table_work: int = 2  # For each entry of a core, to build it.


POPULATION, STOP, CORES = PopulationParameters(), StopParameters(), CoreParameters()
