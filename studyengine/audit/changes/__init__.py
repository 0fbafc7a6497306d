"""What changed between two states of a study, and what each change did."""
