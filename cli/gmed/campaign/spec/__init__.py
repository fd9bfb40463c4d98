"""A spec: its YAML, its keys, and the algorithms and problems that it names."""
