"""Delimited text as people save it, from bytes to numbers."""
