"""Cokriging: each variable is searched for as in kriging, and one system weighs them all."""
