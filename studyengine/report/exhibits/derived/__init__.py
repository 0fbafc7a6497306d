"""What follows from assays and from estimates: minerals, constrained grades and ratios."""
