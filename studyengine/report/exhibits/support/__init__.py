"""Change of support, selectivity and smoothing."""
