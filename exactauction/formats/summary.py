"""The former home of these names."""

from exactauction.reading.summary import Reading, listed

__all__ = ["Reading", "listed"]
