"""The swap engine. Its clients are the points of a cost table, and its sites the candidates."""
