"""Quality control: from tables of control samples to verdicts."""
