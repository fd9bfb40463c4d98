"""From options and data to a `Problem`, for `gmed solve`, `gmed run` and `gmed verify` alike."""
