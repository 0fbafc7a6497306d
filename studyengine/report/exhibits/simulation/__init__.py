"""Tables and figures of simulations, and of their checks."""
