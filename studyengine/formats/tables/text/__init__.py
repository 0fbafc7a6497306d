"""Tables in text files: delimited, and GSLIB."""
