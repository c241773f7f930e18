"""Named statements about auctions, each with a check that returns a concrete violation."""
