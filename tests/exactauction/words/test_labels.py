"""Labels are matched by the concepts of their words."""

import tomllib
from collections import Counter
from pathlib import Path

import pytest

from exactauction.words import vocabulary
from exactauction.words.axes import meanings
from exactauction.words.labels import Unit, meaning, roles, unit
from exactauction.words.vocabulary import Level, folded

DATA = tomllib.loads(Path(vocabulary.__file__).with_suffix(".toml").read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    ("role", "labels"),
    [
        ("budget", "weeklyBudget|BUDGET_USD|Orçamento diário|Monatsbudget|預算|spending limit"),
        ("max_price", "maxbid|Prix maximum|Höchstgebot|bid ceiling|price_cap|Precio máximo (€)"),
        ("reserve", "openbid|Prezzo di riserva|Mindestpreise|Utropspris|起拍价|Cena wywoławcza"),
        ("total", "Grand total:|Sum of bids|Durchschnitt|Best offer|合計"),
        ("index", "Unnamed: 12"),
    ],
)
def test_a_label_with_one_meaning_is_sure_in_any_spelling(role, labels):
    assert [label for label in labels.split("|") if not meaning(label).means(role)] == []


@pytest.mark.parametrize(
    ("level", "labels"),
    [
        (Level.LIKELY, "Travel budget|budgte|Daily cap|Floor|Budget 2025|Quality"),
        (Level.MAYBE, "cap|rank|Max|Budget Hotel|Federal Reserve|Total Wine"),
        (Level.NONE, "Floor lamp|First floor|Lot A|Bid B|Bridget|Reeve|Grand Prix|Minh|Cape"),
    ],
)
def test_other_labels_are_doubted_as_much_as_they_deserve(level, labels):
    assert [label for label in labels.split("|") if meaning(label).level != level] == []


def test_a_name_has_a_unit_only_in_brackets():
    assert unit("Budget in k€") == Unit("eur", 1000) == unit("roof (EUR thousands)")
    assert unit("Shirt (M)") == unit("k") == unit("Dollar store") == Unit()


def test_no_word_has_two_concepts_and_no_pattern_an_unknown_one():
    words = Counter(word for text in DATA["concepts"].values() for word in folded(text).split())
    assert [word for word, count in words.items() if count > 1] == []
    known = vocabulary.vocabulary()
    used = set().union(*(pattern.allowed for pattern in known.patterns + known.hints))
    assert used <= DATA["concepts"].keys()


@pytest.mark.parametrize(
    ("role", "labels"),
    [
        ("auction", "auction|auctionid|Auction No.|req_id|bid_request_id|impressionId|Auktion"),
        ("won", "won|is_winner|Winning|selected"),
        ("winner", "winner|winner_id|winning_bidder|winning DSP|Gewinner"),
        ("position", "position|pos|ad_position"),
        ("price", "price|clearing_price|payprice|Hammer price (€)|second price|cost"),
        ("price_per_click", "cpc|actual CPC|price per click"),
        ("quality", "Quality score|qualityScore"),
    ],
)
def test_outcomes_and_logs_have_their_roles_in_the_same_vocabulary(role, labels):
    assert [x for x in labels.split("|") if roles(x).get(role, 0) < Level.SURE] == []


def test_a_label_that_looks_like_its_neighbours_is_a_name():
    assert meanings(["roof", "ID", "yard"], "item") == {"ID": ("id", Level.SURE)}
    assert meanings(["WA", "ID", "OR"], "item") == {}
    assert meanings(["Budget 2025", "Budget 2026"], "item") == {}
    assert meanings(["LHR", "SUM", "CDG"], "item") == {"SUM": ("total", Level.MAYBE)}


def test_a_limit_is_found_amid_very_many_names():
    names = [f"bidder {number}" for number in range(3000)]
    assert list(meanings([*names[:1500], "Reserve price", *names[1500:]], "bidder")) == [
        "Reserve price"
    ]
