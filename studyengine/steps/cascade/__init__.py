"""Simulations in which each realization has assays, zones and contacts of its own."""
