"""From estimated blocks to categories, and how the ways of doing so compare."""
