"""What could be mined."""
