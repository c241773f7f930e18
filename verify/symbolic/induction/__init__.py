"""The built-in method proved for any number of bidders, by induction over its events."""
