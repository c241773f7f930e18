"""The former home of a name."""
