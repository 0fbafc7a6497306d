"""Which domain each sample and each place is in."""
