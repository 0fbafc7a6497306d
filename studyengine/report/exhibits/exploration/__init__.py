"""Tables and figures that help to choose domains."""
