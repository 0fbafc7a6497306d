"""The exhibits of a comparison. The command line prints the same tables."""
