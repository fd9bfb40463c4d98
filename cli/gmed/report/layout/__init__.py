"""What a report says, in a form that every output format can render."""
