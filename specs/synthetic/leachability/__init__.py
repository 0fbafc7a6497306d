"""A synthetic enriched porphyry. `python -m synthetic.leachability` writes its files."""
