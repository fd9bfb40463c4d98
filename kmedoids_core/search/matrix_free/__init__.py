"""Searching without a distance matrix: exact steps on all rows, and the dense engine on parts."""
