"""Lagrangian lower bounds. They are given costs and a target value, and know no search."""
