"""k-medoids (p-median) solvers with lower bounds: arrays in, a result out."""

from kmedoids_core.algorithms import register
from kmedoids_core.analysis import Ensemble, ensemble
from kmedoids_core.model.budget import Budget
from kmedoids_core.model.problem import Problem
from kmedoids_core.model.result import Result, UnservedError
from kmedoids_core.solver.api import solve

__all__ = ["Budget", "Ensemble", "Problem", "Result", "UnservedError", "ensemble", "register", "solve"]
