"""The SVG plots."""
