"""Running tasks in worker processes, on this machine or through Dask."""
