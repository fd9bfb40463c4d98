"""Algorithms from outside gmed."""
