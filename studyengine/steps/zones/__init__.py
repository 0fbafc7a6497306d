"""Simulated contacts between domains."""
