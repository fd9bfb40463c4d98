"""Costs between points: the metrics, the dense table, and nearest medoids without one."""
