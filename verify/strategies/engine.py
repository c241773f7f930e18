"""The former home of `ENGINE_INPUTS`."""

from verify.strategies.fast_paths import ENGINE_INPUTS

__all__ = ["ENGINE_INPUTS"]
