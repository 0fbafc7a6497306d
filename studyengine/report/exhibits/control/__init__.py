"""Grade control: blasts, the mine's estimate, and destinations."""
