"""Spatial continuity: measured on pairs of samples, and modelled."""
