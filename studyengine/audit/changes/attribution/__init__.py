"""What each change did, found by applying them one at a time."""
