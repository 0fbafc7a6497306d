"""A vein: its plane, its intercepts and its blocks."""
