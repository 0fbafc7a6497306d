"""Questions to a stored run, answered from its database alone."""
