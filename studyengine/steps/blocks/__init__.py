"""The blocks, and their tonnes."""
