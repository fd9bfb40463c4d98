"""Statistics on plain numbers, with no knowledge of runs or tables."""
