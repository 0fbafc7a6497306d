"""Tables and figures of the categories. None adds Inferred to the others."""
