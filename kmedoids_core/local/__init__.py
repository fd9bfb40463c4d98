"""Compiled steps on one solution."""
