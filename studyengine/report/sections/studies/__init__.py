"""The special studies."""
