"""Moves on neighbour lists, each in time proportional to its own neighbourhood."""
