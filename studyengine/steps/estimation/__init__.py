"""From composites to block estimates."""
