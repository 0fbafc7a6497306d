"""Variograms."""
