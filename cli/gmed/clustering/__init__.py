"""What `gmed solve` and `gmed verify` do: search, describe the result, and certify it."""
