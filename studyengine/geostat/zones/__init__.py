"""Zones simulated by signed distances, over a binary tree."""
