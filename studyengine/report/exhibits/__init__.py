"""Tables and figures that several sections share, or that are a job of their own."""
