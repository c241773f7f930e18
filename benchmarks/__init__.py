"""Measurements for docs/performance.md and docs/gate.md. Nothing here is installed."""
