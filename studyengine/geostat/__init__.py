"""The numerical core: arrays in, arrays out. It knows no spec, file or database."""
