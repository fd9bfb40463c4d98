"""Running experiments: spec, plan, executors and workers."""
