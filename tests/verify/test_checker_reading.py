"""The checker's reader against the engine's, on generated documents."""

import json
import random
from fractions import Fraction

import pytest

from exactauction import InputError, build_certificate, read_auction, to_json
from tests.known import EXAMPLES
from verify import checker

pytestmark = pytest.mark.filterwarnings("ignore::exactauction.InputWarning")

AMOUNTS = ["0", "1", "7", "2.5", '"3"', '"1/3"', "1e1", '" 4 "']
ODD = [
    *("null", "true", "[]", "[1]", "{}", '""', '" "', '"x"', '"\\ud800"', '"\\u0000"', '"٣"'),
    *("-1", "-0", "-0.0", '"-0/5"', '"-1/2"', '"1/0"', '"+1"', '"1."', '".5"', '"."', '"1_0"'),
    *("1.0", "2", "3", '"0"', '"1/-2"', '"1e"', '"1.5/2"', '"0x1"', '"\\u20031"', "50000001"),
    *("NaN", "Infinity", "-Infinity", '"inf"', '" +INF "', '"-inf"', '"infinity"'),
    *("1e-1999", "1e-2000", "2e-2000", "1e1999", "10e1999", "0.1e2000", "0e2000", "0e2001"),
    *("1e" + "0" * 30 + "1", "9" * 2000, "1" + "0" * 2000, "9" * 5000, "0." + "0" * 1999 + "1"),
    *(f'"1/{"9" * 2001}"', f'"{"2" * 2010}/{"1" * 2010}"', f'"{"0" * 4040}1"', "1." + "0" * 3000),
]
KEYS = ["values", "max_prices", "budgets", "reserves", "bidders", "items", "clicks"]
KEYS += ["shape", "bids", "other"]
ENCODINGS = ["utf-8-sig", "utf-16", "utf-32"]
GUESSED = ["cp1252", "utf-16-le", "utf-16-be", "utf-32-le"]


def sound_document(rng):
    """A valid auction as nested lists, whose leaves are JSON text."""
    bidders, items = rng.randrange(3), rng.randrange(3)

    def row(length, *others):
        return [rng.choice([*AMOUNTS, *others]) for _ in range(length)]

    optional = {
        "budgets": row(bidders, "null", '"inf"'),
        "reserves": row(items),
        "clicks": row(items),
        "bidders": ['"Zoë"', '"x"'][:bidders],
        "items": ['"Café"', '"1.0"'][:items],
    }
    if rng.random() < 0.5:
        document = {"values": [row(items, "null") for _ in range(bidders)]}
        optional["max_prices"] = [row(items, "null", '"inf"') for _ in range(bidders)]
    else:
        pairs = [[str(i), str(j)] for i in range(bidders) for j in range(items)]
        bids = [
            [*pair, *row(1), *row(rng.randrange(2), "null", '"inf"')]
            for pair in rng.sample(pairs, rng.randint(len(pairs) // 2, len(pairs)))
        ]
        document = {"shape": [str(bidders), str(items)], "bids": bids}
    return document | {key: entry for key, entry in optional.items() if rng.random() < 0.5}


def spoil(rng, document):
    """Change, drop or repeat one part, at any depth."""
    if rng.random() < 0.1:
        document[rng.choice(KEYS)] = rng.choice(["null", [], ["1"], [["1"]], ["1", "1"], "{}"])
        return
    parent, key = document, rng.choice(list(document))
    while isinstance(parent[key], list) and parent[key] and rng.random() < 0.9:
        parent, key = parent[key], rng.randrange(len(parent[key]))
    if (chance := rng.random()) < 0.1:
        del parent[key]
    elif chance < 0.2 and parent is not document:
        parent.append(parent[key])
    else:
        parent[key] = rng.choice(ODD)


def text_of(part):
    if isinstance(part, dict):
        return "{" + ", ".join(f'"{key}": {text_of(entry)}' for key, entry in part.items()) + "}"
    return part if isinstance(part, str) else f"[{', '.join(map(text_of, part))}]"


def as_the_engine_reads(path):
    try:
        auction = read_auction(path)
    except InputError:
        return None
    bidders, items = map(range, auction.shape)
    return [[auction.bid(i, j) for j in items] for i in bidders], list(auction.reserves)


def as_the_checker_reads(path):
    try:
        bids, reserves = checker.Reader().auction(checker.load(path))
    except checker.Malformed:
        return None

    def exact(amounts):
        return tuple(x if isinstance(x, float) else Fraction(x) for x in amounts)

    return [[exact(own.on(j)) for j in range(len(reserves))] for own in bids], [*exact(reserves)]


def has_a_shorthand(document):
    """What section 1.1 of docs/certificate.md leaves to the engine."""
    names = [name for key in ("bidders", "items") for name in document.get(key, ())]
    return any(isinstance(part, str) and part != "null" for part in document.values()) or any(
        isinstance(name, str) and name.lstrip("-").isdigit() for name in names
    )


def test_both_readers_read_the_same_auction_or_both_refuse(file):
    rng, accepted = random.Random(0), 0
    for _ in range(1500):
        document = sound_document(rng)
        spoil(rng, document)
        encoding = rng.choice(ENCODINGS) if rng.random() < 0.1 else "utf-8"
        path = file("a.json", text_of(document).encode(encoding))
        ours = as_the_engine_reads(path)
        theirs = as_the_checker_reads(path)
        if theirs is not None or not has_a_shorthand(document):
            assert theirs == ours, text_of(document)[:300]
        accepted += theirs is not None
    assert 200 < accepted < 1000


def exit_codes(cli, file, content):
    """Of `certify`, `check` and the stand-alone file, with a certificate if one can be made."""
    path = file("a.json", content)
    proof = {"format": "exactauction-certificate", "version": 1, "stages": []}
    file("c.json", {**proof, "assignment": [0], "prices": [0]})
    certify = cli("certify", path, "--skip=lp", "--skip=misreports", "--certificate", "c.json")
    return certify.code, cli("check", path, "c.json").code, checker.main([path, "c.json"])


@pytest.mark.parametrize(
    "text",
    [
        '{"values": [[1]], "clicks": [-1]}',
        '{"values": [[1]], "clicks": [1, 1]}',
        '{"values": [[1]], "bidders": [""]}',
        '{"values": [[1]], "items": [null]}',
        '{"values": [[1e-2000]]}',
        '{"values": [[10e1999]]}',
        '{"shape": [1, 1], "bids": [[0, 0, 1], [0, 0, 2]]}',
        '{"shape": [1, 1], "bids": [[0, 0, null]]}',
        '{"shape": [1, 1], "bids": [[0, 0, 1]], "max_prices": [[1]]}',
    ],
)
def test_a_bad_auction_gets_no_verdict_from_anyone(cli, file, text):
    assert exit_codes(cli, file, text) == (2, 2, 2)


@pytest.mark.parametrize("encoding", GUESSED)
def test_the_checker_guesses_no_encoding(cli, file, encoding):
    text = json.dumps({"values": [[1]], "bidders": ["Zoë"]}, ensure_ascii=False)
    ours = 2 if encoding == "utf-32-le" else 0
    assert exit_codes(cli, file, text.encode(encoding)) == (ours, ours, 2)


@pytest.mark.parametrize(
    "document",
    [
        {"values": {"Ann": {"top": 1}}},
        {"values": [[1]], "budgets": 5},
        {"values": [[1]], "bidders": [17]},
    ],
)
def test_a_shorthand_is_for_the_engine_alone(cli, file, document):
    assert exit_codes(cli, file, document) == (0, 0, 2)


def test_amounts_per_click_are_converted_first(cli, file):
    assert exit_codes(cli, file, (EXAMPLES / "sponsored.json").read_bytes()) == (0, 0, 2)
    file("c.json", to_json(build_certificate(read_auction("a.json"))))
    assert checker.main([file("b.json", cli("convert", "a.json").out), "c.json"]) == 0
