"""`gmed solve`: one data set clustered, described and written down."""
