"""What the realizations say of blocks and of their totals."""
