"""The settings of the volume algorithm."""

from dataclasses import dataclass


@dataclass(frozen=True)
class VolumeParameters:
    """A step is `step_factor` times Polyak's: the gap to the target over the direction's squared length."""

    first_step_factor: float = 0.07  # Small, because multipliers from a good solution start close.
    least_step_factor: float = 1e-5  # Shorter steps drown in float32's rounding: the bound has converged.
    growth: float = 1.1  # Of the factor, after a gain in the direction already taken.
    decay: float = 0.7  # Of the factor, after `patience` steps without a gain.
    patience: int = 10  # The direction is an average, and needs a few steps to turn.
    first_blend: float = 0.2  # The most weight that a new subgradient gets in that average.
    least_blend: float = 0.002  # The average must still follow the multipliers.
    review_interval: int = 50  # Steps. If they closed under `review_gain` of the gap, the blend is halved,
    review_gain: float = 0.2  # since near the optimum only a long average points uphill.


VOLUME = VolumeParameters()
