"""Files and configurations, declarations in order, error recovery, workers and the cache."""
