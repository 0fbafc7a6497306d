"""Domains, regions and groups of blocks."""
