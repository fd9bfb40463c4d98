"""Short strategies over the searches, all with one signature, and their registry."""

from kmedoids_core.algorithms.entry import Algorithm
from kmedoids_core.algorithms.registry import all_algorithms, get_algorithm, register

__all__ = ["Algorithm", "all_algorithms", "get_algorithm", "register"]
