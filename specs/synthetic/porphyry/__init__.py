"""A synthetic porphyry copper deposit. `python -m synthetic.porphyry` writes its files."""
