"""Drillhole traces, solids and surfaces."""
