"""Simulations, and what is studied with them or in their place."""
