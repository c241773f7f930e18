"""From the arguments of `Auction` to a market. assembly.py calls the other steps in turn."""
