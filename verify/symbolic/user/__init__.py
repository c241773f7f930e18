"""A user's mechanism on symbolic amounts that pass for fractions."""
