"""The measurements in docs/. Nothing here is installed."""
