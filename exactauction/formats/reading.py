"""The former home of these names."""

from exactauction.reading.auction import Source, read_auction

__all__ = ["Source", "read_auction"]
