"""Exhibits of variography."""
