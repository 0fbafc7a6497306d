"""Why a block has its grade and its category."""
