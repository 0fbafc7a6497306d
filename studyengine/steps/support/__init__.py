"""Change of support, and selectivity by each method."""
