"""The former home of these names."""

from exactauction.reading.outcome import outcome_from_document, read_outcome

__all__ = ["outcome_from_document", "read_outcome"]
