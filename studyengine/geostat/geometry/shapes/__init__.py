"""Solids, surfaces and polygons: what they hold, and where holes and blocks meet them."""
