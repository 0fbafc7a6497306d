"""Arrays to files, a batch at a time."""
