"""Proofs on a domain, under a rule, and with rounding."""

import math
from fractions import Fraction
from functools import partial

import numpy as np
import pytest

from exactauction import InputError, solve, with_inclusive_budgets
from verify import prove

ONE_ITEM = {"preset": "second-price", "bidders": 3, "items": 1}
SLOTS = {"preset": "gsp", "bidders": 2, "items": 2}
BUDGETS = {"preset": "budgets", "no_reserves": True, "bidders": 2, "items": 1}
CENT = Fraction(1, 100)


def sealed_bids(auction, *, strict=False, charge=lambda due, bid: due):
    [floor], winner, due = auction.reserves, None, None
    bids = [value for [value] in auction.values]
    for bidder, bid in enumerate(bids):
        if bid < floor or (strict and bid == floor):
            continue
        if winner is None:
            winner, due = bidder, floor
        elif bid > bids[winner]:
            winner, due = bidder, bids[winner]
        else:
            due = max(due, bid)
    price = None if winner is None else charge(due, bids[winner])
    return [0 if bidder == winner else None for bidder in range(len(bids))], [price]


def third_price(auction):
    bids = sorted((bid, i) for i, [bid] in enumerate(auction.values))
    return [0 if i == bids[-1][1] else None for i in range(3)], [bids[0][0]]


def first_come(auction):
    return [0, None], [min(bid for [bid] in auction.values)]


def ranked(auction, *, divides=True, offset=1):
    rates, floor = auction.value_per_click, auction.reserve_per_click[0]
    quality = auction.quality or (1,) * len(rates)
    ads = [(rate * quality[i], i) for i, rate in enumerate(rates) if rate >= floor]
    ads.sort(reverse=True)
    slots, prices = {}, [None] * len(auction.clicks)
    for slot, (_, i) in enumerate(ads[: len(prices)]):
        score = ads[slot + offset][0] if slot + offset < len(ads) else 0
        rate = max(score / quality[i] if divides and score else score, floor)
        slots[i], prices[slot] = slot, rate * quality[i] * auction.clicks[slot]
    return [slots.get(i) for i in range(len(rates))], prices


def highest_budget(auction, *, at_limit=True):
    [reserve] = auction.reserves
    offers = [(min(auction.bid(i, 0)), -i) for i in range(auction.shape[0])]
    first, *rest = sorted(offers, reverse=True)
    price = max([reserve, *(offer for offer, _ in rest)])
    sells = price <= first[0] and (at_limit or price < auction.budgets[-first[1]])
    assignment = [0 if sells and i == -first[1] else None for i in range(len(offers))]
    return assignment, [price if sells else None]


@pytest.mark.parametrize(
    ("mechanism", "options"),
    [
        (sealed_bids, {**ONE_ITEM, "bidders": 2}),
        (ranked, SLOTS),
        pytest.param(ranked, {**SLOTS, "items": 1, "quality": True}, marks=pytest.mark.slow),
        (None, {**SLOTS, "bidders": 1, "increment": CENT}),
        pytest.param(highest_budget, BUDGETS, marks=pytest.mark.slow),
        (None, {"inclusive_budgets": 1, "bidders": 1, "items": 1}),
    ],
)
def test_a_right_mechanism_is_proved_and_the_verdict_states_its_domain(mechanism, options):
    proof = prove(mechanism=mechanism, **options)
    assert proof.status == "proved", proof.summary
    assert "of the domain" in proof.summary
    assert f"Domain: {proof.domain}" in " ".join(str(proof).split())
    assert proof.domain.startswith("--")
    assert "budgets" not in proof.covers


@pytest.mark.parametrize(
    ("mechanism", "options"),
    [
        (partial(sealed_bids, strict=True), ONE_ITEM),
        (partial(sealed_bids, charge=lambda due, bid: due + CENT), {**ONE_ITEM, "increment": CENT}),
        (sealed_bids, {**ONE_ITEM, "limits": "any"}),
        (third_price, {**ONE_ITEM, "no_reserves": True}),
        (first_come, {**ONE_ITEM, "no_reserves": True, "bidders": 2}),
        (partial(ranked, offset=0), SLOTS),
        (partial(ranked, divides=False), {**SLOTS, "quality": True}),
        (partial(highest_budget, at_limit=False), {**BUDGETS, "bidders": 1, "no_reserves": False}),
        (solve, {"rule": "tie-break", "bidders": 2, "items": 1}),
    ],
)
def test_its_wrong_twin_is_refuted(mechanism, options):
    proof = prove(mechanism=mechanism, **options)
    assert (proof.status, proof.counterexample.claim) == ("refuted", "follows-rule")


@pytest.mark.slow
def test_lies_are_proved_not_to_pay_on_one_item_and_pay_on_two_slots():
    assert prove("truthful", sealed_bids, **{**ONE_ITEM, "bidders": 2}, no_reserves=True)
    assert (
        prove("truthful", ranked, **SLOTS, no_reserves=True).counterexample.violation.kind == "lie"
    )


def with_price(charge, **options):
    mechanism = partial(sealed_bids, charge=lambda due, _: charge(due))
    return prove(mechanism=mechanism, **{**ONE_ITEM, "bidders": 1, **options})


@pytest.mark.parametrize(
    "rounded",
    [
        lambda x: round(x, 2) - x % CENT,
        lambda x: Fraction(int(x * 100), 100) * isinstance(1, int),
        lambda x: CENT * (math.ceil(x * 100 - CENT) + math.floor(-x * 100) + round(x * 100)),
    ],
)
def test_rounding_to_the_tick_is_proved_and_to_a_coarser_one_refuted(rounded):
    assert with_price(rounded).status == "proved"
    assert with_price(rounded, tick="0.001").status == "refuted"


def roundings(x):
    whole = round(x), math.ceil(x), math.trunc(x), int(x), round(round(x * 10), -1)
    return *whole, round(x * 30, -1), x % -2, *divmod(x, Fraction(2, 3))


@pytest.mark.slow
def test_rounding_is_pythons_at_ties_and_below_zero():
    table = [(Fraction(n, 2), roundings(Fraction(n, 2) - 2)) for n in range(8)]

    def charge(due):
        expected = next(results for amount, results in table if amount == due)
        return due + (roundings(due - 2) != expected)

    assert with_price(charge, tick="0.5", max_amount="3.5").status == "proved"


@pytest.mark.parametrize(
    ("charge", "reason"),
    [
        (lambda x: round(x * 100) / 100, "`Fraction(a, b)`"),
        (float, "`gate` with --tolerance"),
        (lambda x: next(map(int, [x])), "`int(x)`"),
        (lambda x: x + 0 * int(np.int64(3) * round(x)), "NumPy"),
        (lambda x: x + 0 * np.array([round(x)]).sum(), "NumPy"),
        (lambda x: x + (x > np.array([100], dtype=int)[0]) * 0, "fixed width"),
        (lambda x: x + (round(x) > np.float64(3)) * 0, "fixed width"),
    ],
)
def test_what_would_leave_exact_numbers_is_undecided_with_advice(charge, reason):
    proof = with_price(charge)
    assert (proof.status, reason in proof.summary) == ("undecided", True), proof.summary


def test_a_changed_copy_of_the_auction_still_has_any_clicks():
    def mechanism(auction):
        is_sponsored = with_inclusive_budgets(auction, 1).clicks is not None
        return ([None], [None]) if is_sponsored else solve(auction)

    assert prove(mechanism=mechanism, bidders=1, items=1, tick=1).status == "refuted"


def test_a_resume_file_serves_no_other_domain_or_rule(folder):
    small = {"mechanism": sealed_bids, "bidders": 1, "items": 1, "resume": "proof.json"}
    assert prove("feasible", **small, preset="second-price")
    for other in (
        {},
        {"preset": "second-price", "tick": 1},
        {"preset": "second-price", "rule": "tie-break"},
    ):
        with pytest.raises(InputError, match="this has changed: domain"):
            prove("feasible", **small, **other)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({**ONE_ITEM, "items": 2}, "the domain has no 3 x 2 auction"),
        ({"square": True, "bidders": 2, "items": 1}, "the domain has no 2 x 1 auction"),
        ({**ONE_ITEM, "bidders": "any"}, "takes no domain"),
        ({**ONE_ITEM, "claims": ["minimum-prices"]}, "are feasible, follows-rule, truthful$"),
        ({"bidders": 1, "items": 1, "increment": 1}, "goes with --rule gsp"),
        ({"bidders": 1, "items": 1, "tolerance": 1}, "no option 'tolerance'"),
    ],
)
def test_options_that_do_not_go_together_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        prove(**options)


def test_the_command_takes_the_flags_that_its_verdict_states(cli):
    shape = "--bidders=1", "--items=1", "-j1", "--json"
    first = cli("prove", *shape, "--preset=second-price").json
    assert first["verdict"] == "proved"
    assert cli("prove", *shape, *first["domain"].split()).json == first
