"""Existing block models: reading them, and finding the block of each row."""
