"""The sections on the model."""
