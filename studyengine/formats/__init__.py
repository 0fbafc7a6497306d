"""Files to arrays and back: tables, meshes and block models."""
