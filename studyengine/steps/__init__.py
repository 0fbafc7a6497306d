"""One module per kind of step: its part of the spec and tables in, tables and findings out."""
