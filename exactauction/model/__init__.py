"""Auctions and outcomes: how they are read from arguments, and how they are held."""
