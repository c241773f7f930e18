"""Sponsored search: amounts per click, turned into amounts per slot."""

from collections.abc import Sequence

from exactauction.model.arguments import check_size
from exactauction.model.market import Limit


def per_slot(
    rates: Sequence[Limit], quality: Sequence[Limit] | None, clicks: Sequence[Limit]
) -> list[list[Limit]]:
    """Each bidder's amount for each slot: the rate times quality times clicks."""
    check_size(len(rates), len(clicks))
    if quality is not None:
        rates = [_times(rate, factor) for rate, factor in zip(rates, quality, strict=True)]
    return [
        [rate] * len(clicks) if isinstance(rate, float) else [rate * count for count in clicks]
        for rate in rates
    ]


def _times(rate: Limit, factor: Limit) -> Limit:
    return rate if isinstance(rate, float) else rate * factor
