"""Duplicate assays drawn from a Gaussian mixture and from the samples around."""
