"""k-medoids (p-median) solvers with lower bounds: arrays in, a result out."""

from kmedoids_core.algorithms.registry import register
from kmedoids_core.api import solve
from kmedoids_core.budget import Budget
from kmedoids_core.problem import Problem
from kmedoids_core.result import Result

__all__ = ["Budget", "Problem", "Result", "register", "solve"]
