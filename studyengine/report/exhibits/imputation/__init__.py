"""Tables and figures of imputed duplicates."""
