"""Synthetic benches of a copper mine. `python -m synthetic.grade_control` writes their files."""
