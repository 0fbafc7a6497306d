"""Timings beside other programs, with the answers checked to agree: `python -m benchmarks`."""
