"""Short strategies over the compiled moves, all with one signature."""
