"""Mineral resource estimation: from a YAML study to an auditable report."""
