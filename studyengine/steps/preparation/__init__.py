"""From samples to the composites that estimates rest on."""
