"""Audits of logs of auctions."""
