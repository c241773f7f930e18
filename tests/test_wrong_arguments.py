"""Every public function answers a wrong argument with `InputError`, whichever argument it is."""

import inspect
from fractions import Fraction

import pytest

import exactauction
import verify
from exactauction import Auction, InputError, Outcome, build_certificate, solve
from tests.known import EXAMPLES, FIGURE_1
from verify import strategies

FUNCTIONS = [
    *(
        function
        for package in (exactauction, verify, strategies)
        for name in package.__all__
        if inspect.isfunction(function := getattr(package, name))
    ),
    *(Auction, Outcome, verify.Claim, FIGURE_1.with_report),
]

#: A right value for each required argument, and for those that keep a search short.
RIGHT = {
    "amount": Fraction(1, 3),
    "assignment": [None, 1],
    "auction": FIGURE_1,
    "certificate": build_certificate(FIGURE_1),
    "check": lambda auction, mechanism: None,
    "claim": "feasible",
    "logs": EXAMPLES / "log.jsonl",
    "name": "mine",
    "outcome": solve(FIGURE_1),
    "prices": [5, 2],
    "thing": FIGURE_1,
    "tick": 1,
}
RIGHT_FOR = {
    "Auction": {"values": [[1, 2]]},
    "assert_gate": {"examples": 1},
    "certify": {"skip": ["lp", "misreports"]},
    "gate": {"examples": 1},
    "hunt": {"claim": "feasible", "examples": 1},
    "prove": {"bidders": 1, "items": 1},
    "read_auction": {"path": EXAMPLES / "ads.csv"},
    "read_outcome": {"path": "outcome.json"},
    "with_report": {"bidder": 0, "values": [1, 2], "max_prices": [1, 2]},
}
WRONG = [object(), [[object()]], {1j: 1j}, -7, float("nan"), "\0"]
#: Where some of those are right after all.
FREE = {
    "amount": int | float,
    **dict.fromkeys(("delimiter", "name", "scheduler", "sheet", "statement"), str),
}


def right_arguments(function):
    required = [
        name
        for name, parameter in inspect.signature(function).parameters.items()
        if parameter.default is parameter.empty and name in RIGHT
    ]
    return {name: RIGHT[name] for name in required} | RIGHT_FOR.get(function.__name__, {})


def wrong_arguments(function):
    for name, parameter in inspect.signature(function).parameters.items():
        if isinstance(parameter.default, bool) or parameter.kind is parameter.VAR_KEYWORD:
            continue  # a flag takes anything that is true or false
        required = parameter.default is parameter.empty
        for value in [*WRONG, *[None] * required]:
            if not isinstance(value, FREE.get(name, ())):
                yield name, value


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__name__)
def test_a_wrong_argument_raises_input_error(function, file):
    file("outcome.json", {"assignment": [None, 1], "prices": [5, 2]})
    right = right_arguments(function)
    function(**right)
    faults = []
    for name, value in wrong_arguments(function):
        try:
            function(**right | {name: value})
        except InputError:
            continue
        except Exception as error:
            faults.append(f"{name}={value!r} raises {type(error).__name__}")
        else:
            faults.append(f"{name}={value!r} is accepted")
    assert not faults, "\n".join(faults)
