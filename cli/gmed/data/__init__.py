"""Reading data: the catalog, published values, and the one reader for users' files."""
