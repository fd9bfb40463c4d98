"""Branch and bound on the Lagrangian bound. Costs and multipliers are whole numbers of a small unit."""
