"""The samples: their tables, their checks and their preparation."""
