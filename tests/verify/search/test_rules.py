"""The gate under presets, rules and a tolerance."""

from fractions import Fraction
from functools import partial

import pytest

from exactauction import Auction, InputError, solve
from tests.mechanisms.everyday import EVERYDAY, ad_rank, exchange, externalities, slots_in_numpy
from verify import CLAIMS, Claim, gate, hunt
from verify.strategies.flags import read_domain
from verify.strategies.presets import PRESETS

PATIENT = {"seconds": 600, "timeout": 30}


def answer(outcome, *, unsold=lambda price: price):
    sold = outcome.assignment
    return sold, [p if item in sold else unsold(p) for item, p in enumerate(outcome.prices)]


def ignoring(name, auction, mechanism):
    """Ask what a claim asks, whatever it finds."""
    CLAIMS[name].check(auction, mechanism)


@pytest.mark.parametrize("mechanism", EVERYDAY)
def test_an_everyday_mechanism_passes_with_its_flags(mechanism):
    assert gate(mechanism, examples=25, **EVERYDAY[mechanism], **PATIENT)


@pytest.mark.parametrize("preset", PRESETS)
def test_the_built_in_method_passes_each_preset_and_the_verdict_states_the_flags(cli, preset):
    result = cli("gate", "--preset", preset, "--examples", 10, "--json")
    assert (result.code, result.json["rule"]) == (0, PRESETS[preset]["rule"])
    assert (
        cli("gate", *result.json["domain"].split(), "--examples", 10, "--json").json == result.json
    )


def test_a_users_flag_wins_over_the_preset(cli):
    flags = "--preset vcg-slots --reserves --tick 1 --tolerance 0.5 --examples 1 --json"
    domain = cli("hunt", *flags.split()).json["domain"]
    assert ("--no-reserves" in domain, "--tick 1 " in domain) == (False, True)
    assert domain.endswith("--tolerance 0.5")


def test_a_fault_at_the_floor_is_found_and_shrunk():
    def above_only(auction):
        is_at_floor = max(row[0] for row in auction.values) == auction.reserves[0]
        return ([None] * auction.shape[0], [None]) if is_at_floor else exchange(auction)

    found = gate(above_only, preset="second-price", **PATIENT).counterexample
    assert (found.claim, found.auction) == ("follows-rule", Auction([[1]], reserves=1))


@pytest.mark.parametrize(
    "flags", [{"preset": "gsp", "quality": True}, {"square": True, "one_reserve": True}]
)
def test_lies_and_shrunk_inputs_keep_the_new_restrictions(flags):
    flags = flags | {"max_bidders": 3, "max_items": 3}
    domain = read_domain(**flags)
    right = partial(solve, rule=domain.rule)
    tally = hunt(Claim("lies", partial(ignoring, "truthful")), right, examples=8, **flags).claims[0]
    assert tally.met_premise == tally.tried == 8
    found = gate(lambda a: right(a) if sum(a.shape) < 4 else None, **flags).counterexample
    assert (sum(found.auction.shape), domain.admits(found.auction)) == (4, True)


def test_the_page_shows_an_auction_that_only_gsp_takes(hasty):
    def no_floor(auction):
        return None if any(auction.reserve_per_click) else solve(auction, rule="gsp")

    assert "Reserves per click" in gate(no_floor, preset="gsp", quality=True).to_html()


def test_an_increment_is_part_of_the_rule(hasty):
    assert not gate(exchange, preset="second-price", increment="0.01", **PATIENT)
    with pytest.raises(InputError, match="increment"):
        gate(exchange, preset="vcg-slots", increment="0.01")


def test_a_pass_within_a_tolerance_says_so_and_a_smaller_one_fails(hasty):
    options = {"preset": "gsp", "quality": True, **PATIENT}
    report = str(gate(ad_rank, tolerance="0.01", examples=20, **options))
    assert "passes on 20 inputs within 0.01" in report
    assert "The largest gap between a price and its due was" in report
    assert not gate(ad_rank, tolerance="0.001", **options)


def test_every_claim_takes_the_tolerance():
    names = ["feasible", "envy-free", "bidder-optimal", "minimum-prices", "order-invariant"]
    options = {"preset": "vcg-slots", "tolerance": "1e-6", **PATIENT}
    assert gate(slots_in_numpy, require=[*names, "scale-invariant"], examples=12, **options)
    assert gate(slots_in_numpy, require="truthful", examples=4, **options)


@pytest.mark.parametrize("rule", ["optimal", "tie-break", "gsp"])
def test_an_unsold_item_needs_no_price_but_a_sold_one_does(rule, hasty):
    def unpriced(auction):
        return answer(solve(auction, rule=rule), unsold=lambda _: None)

    assert gate(unpriced, rule=rule, examples=40, **PATIENT)
    found = gate(lambda a: (unpriced(a)[0], [None] * a.shape[1]), rule=rule, **PATIENT)
    assert found.counterexample.claim == "answers"


def test_gsp_is_not_truthful_and_second_price_is(hasty):
    assert hunt("truthful", preset="gsp").status == "refuted"
    assert hunt("truthful", exchange, preset="second-price", examples=10)
    with pytest.raises(InputError, match="no other rule"):
        hunt("theorem-1", rule="gsp")


def test_max_welfare_ignores_prices_and_takes_the_tolerance(hasty):
    def nearly(auction):
        coarse = Auction([[value // 2 for value in row] for row in auction.values])
        return externalities(coarse)[0], [0] * auction.shape[1]

    options = {"require": "max-welfare", "preset": "assignment", "max_items": 3, **PATIENT}
    assert gate(nearly, tolerance=3, examples=40, **options)
    assert gate(nearly, **options).counterexample.violation.kind == "welfare"
    assert hunt("max-welfare", preset="gsp", quality=True, examples=30)


def test_max_welfare_counts_reserves_and_whoever_can_pay_them():
    def check(auction, assignment):
        outcome = type(solve(auction))(auction, assignment, [0] * auction.shape[1])
        return CLAIMS["max-welfare"].check(auction, lambda _: outcome)

    assert check(Auction([[9, 8]], reserves=[5, 0]), [0]).amount == Fraction(4)
    assert check(Auction([[9], [3]], budgets=[1, 5], reserves=2), [None, 0]) is None
    assert check(Auction([[9], [3]]), [0, 0]).kind == "sold-twice"


def test_against_accepts_another_tie_break_and_notes_what_it_changes(hasty):
    def last_wins(auction):
        back = Auction(
            auction.values[::-1], max_prices=auction.max_prices[::-1], reserves=auction.reserves
        )
        assignment, prices = answer(solve(back, rule="tie-break"))
        return assignment[::-1], prices

    options = {"against": partial(solve, rule="tie-break"), "preset": "budgets", **PATIENT}
    result = gate(last_wins, examples=100, max_bidders=4, max_items=3, **options)
    assert (result.status, "changes the revenue on" in " ".join(result.notes)) == ("passed", True)
    assert gate(solve, require="feasible", **options).counterexample.claim == "unchanged"
