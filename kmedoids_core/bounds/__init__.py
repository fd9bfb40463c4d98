"""Lagrangian lower bounds on the objective."""
