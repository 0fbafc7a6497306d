"""A narrow vein, studied in its own plane."""
