"""From composites to an estimated and validated block model."""
