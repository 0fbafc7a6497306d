"""Exhibits of validation."""
