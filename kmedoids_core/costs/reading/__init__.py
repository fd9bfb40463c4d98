"""How arrays and DataFrames are read. The command line applies the same rules to files."""
