"""A table with a row per bidder and a column per item, or the other way round."""
