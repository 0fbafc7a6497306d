"""Duplicates imputed where none was assayed."""
