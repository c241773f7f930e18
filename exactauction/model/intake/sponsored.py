"""Sponsored search: amounts per click, turned into amounts per slot."""

from collections.abc import Sequence

from exactauction.base.amounts import Exact, parse_amount, parse_max_price
from exactauction.model.arguments import as_list, check_size, is_single, read_amounts


def slot_values(value_per_click: object, clicks: Sequence[Exact]) -> list[list[Exact]]:
    """Each bidder's value for each slot."""
    rates = read_amounts(
        as_list(value_per_click, "value_per_click"), "value_per_click", parse_amount
    )
    check_size(len(rates), len(clicks))
    return [[rate * count for count in clicks] for rate in rates]


def slot_max_prices(
    max_price_per_click: object, clicks: Sequence[Exact], bidders: int
) -> list[list[Exact | float]]:
    """Each bidder's maximum price for each slot."""
    place = "max_price_per_click"
    rates = read_amounts(
        as_list(max_price_per_click, place, bidders, "bidder"), place, parse_max_price
    )
    return [
        [rate if isinstance(rate, float) else rate * count for count in clicks] for rate in rates
    ]


def slot_reserves(reserve_per_click: object, clicks: Sequence[Exact]) -> list[Exact]:
    """Each slot's reserve, from one rate for all slots or from one rate per slot."""
    place = "reserve_per_click"
    if not is_single(reserve_per_click):
        rates = read_amounts(
            as_list(reserve_per_click, place, len(clicks), "slot"), place, parse_amount
        )
    else:
        rates = [parse_amount(reserve_per_click, place)] * len(clicks)
    return [rate * count for rate, count in zip(rates, clicks, strict=True)]
