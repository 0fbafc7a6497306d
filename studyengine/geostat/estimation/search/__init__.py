"""Which samples each target uses."""
