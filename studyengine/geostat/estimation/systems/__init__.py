"""The kriging equations, and the ways to solve them."""
