"""`python -m tests.mechanisms.program NAME [fault]` serves a mechanism as `--command` does."""

import json
import sys
from functools import partial

from exactauction import Auction, format_amount
from exactauction.model.outcome import as_outcome
from tests.mechanisms.correct import CORRECT
from tests.mechanisms.faulty import FAULTY
from tests.mechanisms.lurking import LURKING
from tests.mechanisms.missed import MISSED
from tests.mechanisms.shipped import SHIPPED


def named(name, fault=False):
    if name in SHIPPED:
        return partial(SHIPPED[name][0], fault=fault)
    return (CORRECT | FAULTY | LURKING | MISSED)[name]


if __name__ == "__main__":
    mechanism = named(*sys.argv[1:])
    for line in sys.stdin:
        auction = Auction(**json.loads(line))
        outcome = as_outcome(auction, mechanism(auction))
        prices = list(map(format_amount, outcome.prices))
        print(json.dumps({"assignment": outcome.assignment, "prices": prices}), flush=True)
