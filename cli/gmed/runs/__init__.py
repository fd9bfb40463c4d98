"""Stored runs: their record, and the files that hold them."""
