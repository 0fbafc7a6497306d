"""Measures of how well a block is known, and the patches that categories form."""
