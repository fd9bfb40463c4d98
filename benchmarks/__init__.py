"""Speed and quality targets, measured beside other libraries. `make bench` runs them all."""
