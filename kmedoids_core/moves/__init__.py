"""Compiled steps on one solution. They work in table positions, not in row numbers."""
