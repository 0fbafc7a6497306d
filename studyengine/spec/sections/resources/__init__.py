"""Categories and statements."""
