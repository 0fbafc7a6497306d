"""The sections on the samples."""
