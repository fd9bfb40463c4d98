"""The search on neighbour lists, for many medoids or listed pairs."""
