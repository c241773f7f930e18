"""Whether an auction can be gamed: sections 1.3 to 3 of the paper."""
