"""`gmed verify`: the certificate format, and arithmetic that shares nothing with the search."""
