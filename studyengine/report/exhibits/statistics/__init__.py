"""Tables and figures of the statistics by domain."""
