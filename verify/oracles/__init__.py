"""The definitions and the slow methods that the engine is held against."""
