"""The document model, and its rendering to HTML and PDF. Knows nothing of a study."""
