"""Collars, surveys and intervals."""
