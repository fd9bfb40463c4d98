"""The nearest medoids of clients, exactly, without a distance matrix."""
