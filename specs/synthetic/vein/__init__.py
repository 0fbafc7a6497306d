"""A synthetic polymetallic vein. `python -m synthetic.vein` writes its files."""
