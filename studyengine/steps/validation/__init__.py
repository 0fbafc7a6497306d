"""How well an estimate fits its data."""
