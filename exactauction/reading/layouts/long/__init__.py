"""A table with a row per bid."""
