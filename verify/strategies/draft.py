"""The former home of `EditableAuction`."""

from verify.strategies.editable import EditableAuction as Draft
from verify.strategies.editable import common_divisor, exact

__all__ = ["Draft", "common_divisor", "exact"]
