"""The study's DuckDB file: its catalogue, its result tables and the views over them."""
