"""The settings of the population search. Work is in the swap engine's units, of about a nanosecond or two."""

from dataclasses import dataclass

DEFAULT_BOUND_SHARE = 0.2


@dataclass(frozen=True)
class PopulationParameters:
    size: int = 6  # Fresh starts supply the diversity, so few members need keeping.
    patience: float = 0.5  # Perturbations without a gain, for each medoid, that end an individual's search.
    bound_donors: int = 3  # The bound's picks count as this many members when a child draws its donor.
    bound_steps_to_seed: int = 150  # From then on the bound's picks are better starts than random ones.
    stall_work_a_client: int = 200_000  # What a search with no budget spends on finding nothing.
    stall_gain: float = 2e-5  # A smaller gain does not prolong such a search.


POPULATION = PopulationParameters()
