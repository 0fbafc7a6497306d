"""Searches, estimators and their validation."""
