"""Plans the steps of a study, fingerprints them, and reuses or runs them."""
