"""Gaussian simulation."""
