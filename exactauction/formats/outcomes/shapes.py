"""The former home of these names."""

from exactauction.reading.layouts.outcome.keys import SALE_KEYS

__all__ = ["SALE_KEYS"]
