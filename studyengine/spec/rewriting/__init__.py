"""Changing the file of a spec, and leaving every other byte of it as it was."""
