"""The former home of these names."""

from exactauction.reading.options import TableOptions

__all__ = ["TableOptions"]
