"""The models of the spec, one module for each subject."""
