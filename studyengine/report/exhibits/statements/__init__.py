"""Tables and figures of the statements."""
