"""What a search is given, what it keeps track of, and what it returns."""
