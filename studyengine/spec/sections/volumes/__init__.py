"""Domains and blocks."""
