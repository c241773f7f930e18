"""The former name of `general_position`, until nothing imports it."""

from exactauction.analysis.general_position import EqualPaths, GeneralPosition, general_position

__all__ = ["EqualPaths", "GeneralPosition", "general_position"]
