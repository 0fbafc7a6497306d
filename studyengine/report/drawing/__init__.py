"""Figures in one house style, each drawn once as SVG for both formats."""
