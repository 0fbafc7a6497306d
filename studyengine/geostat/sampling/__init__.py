"""How samples are grouped and weighted before estimation."""
