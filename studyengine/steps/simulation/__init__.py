"""Realizations: making them, reading them and checking them."""
