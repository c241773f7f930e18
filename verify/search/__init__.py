"""The one search behind `hunt` and `gate`."""
