"""Compilation, vectors, arrays, memory limits and messages: nothing here knows of medoids."""
