"""Grade control, and the stages of its cascade."""
