"""From the block model to categories and statements."""
