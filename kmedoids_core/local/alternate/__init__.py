"""Algorithm 1 of the paper, the alternating method."""
