"""Change of support by the discrete Gaussian model."""
