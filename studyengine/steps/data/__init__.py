"""From the files to checked, located samples."""
