"""Exhibits of simulated contacts."""
