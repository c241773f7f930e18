"""A release's pickles load in every later one, and new pickles tie no class to its module."""

import io
import pickle
from fractions import Fraction

import pytest

import exactauction
import verify
from exactauction import InputError, InputWarning, solve
from tests.known import ROOT

LAYOUTS = ["first", "second"]


def stored(layout):
    return pickle.loads((ROOT / f"tests/stored/pickles/{layout}-results.pickle").read_bytes())


@pytest.mark.parametrize("layout", LAYOUTS)
def test_stored_results_are_whole(layout):
    found = stored(layout)
    assert found["verdict"].status == "certified"
    assert found["verdict"].outcome == found["outcome"] == solve(found["auction"])
    assert found["verdict"].lp.status == "confirmed"
    assert found["refuted"].violations[0] == found["violation"]
    assert found["violation"].kind == "unaffordable"
    assert (found["audit"].counts["refuted"], found["audit"].status) == (1, "refuted")
    assert found["search"].counterexample.auction == found["counterexample"].auction
    assert [bool(found[name]) for name in ("passed", "gate", "proof", "disproof")] == [1, 0, 1, 0]
    assert (type(found["input_error"]), str(found["input_error"])) == (InputError, "bad")
    assert type(found["input_warning"]) is InputWarning
    assert found["regret"].amounts == (2, 2)
    assert found["run"] == exactauction.trace(found["auction"])
    assert found["randomized"].offsets == (
        exactauction.randomize(found["auction"], tick=1, seed=1).offsets
    )
    assert solve(found["sponsored"]).prices_per_click == (Fraction(3, 4), Fraction(1, 2))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_stored_results_have_every_attribute_of_today(layout):
    for thing in stored(layout).values():
        fields = getattr(thing, "__dataclass_fields__", ())
        for name in (*fields, *(name for name in dir(thing) if not name.startswith("_"))):
            getattr(thing, name)
        assert str(thing)
        assert repr(thing)
        assert "<" in getattr(thing, "to_html", lambda: "<")()
        assert "<" in getattr(thing, "_repr_html_", lambda: "<")()


def test_stored_results_load_before_anything_is_imported(python):
    for layout in LAYOUTS:
        path = ROOT / f"tests/stored/pickles/{layout}-results.pickle"
        code = f"import pickle; print(pickle.load(open({str(path)!r}, 'rb'))['verdict'].status)"
        assert python("-c", code).out == "certified\n"


def named_in(thing):
    """What a pickle of `thing` needs from this project."""
    names = set()

    class Listing(pickle.Unpickler):
        def find_class(self, module, name):
            names.add((module, name.partition(".")[0]))
            return super().find_class(module, name)

    assert type(Listing(io.BytesIO(pickle.dumps(thing))).load()) is type(thing)
    return {pair for pair in names if pair[0].startswith(("exactauction", "verify"))}


def test_new_pickles_name_public_names_only():
    auction = exactauction.Auction([[10, 2], [10, 2]], budgets=[5, 5])
    fresh = [
        verify.certify(auction, ([0, 1], [5, 2])),
        verify.audit(ROOT / "examples/log.jsonl"),
        verify.hunt("truthful", examples=300),
        verify.prove(bidders=1, items=1),
    ]
    public = {(home.__name__, name) for home in (exactauction, verify) for name in home.__all__}
    assert named_in([*fresh, *stored("second").values()]) - public == set()
