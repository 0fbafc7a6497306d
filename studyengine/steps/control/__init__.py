"""Grade control: blasts, the sources of their uncertainty, and destinations."""
