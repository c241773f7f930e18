"""Logs with a row per bid: from files of any size to columns of whole auctions."""
