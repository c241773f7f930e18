import gzip
import json

import pytest

from exactauction import Auction, InputError, solve
from exactauction.model.entries import Entries
from tests.mechanisms.faulty import greedy
from verify import CLAIMS, gate
from verify.search import infer_domain
from verify.search.options import Options

PATIENT = {"seconds": 600, "timeout": 30}
CENTS = {"values": [["12.34", "7"], ["9.99", "7"]], "budgets": ["10", "8.5"]}
PLAIN = "--no-reserves --no-blanks --min-bidders 2"
ONE, TWO = "--min-items 1 --max-items 1", "--min-items 2 --max-items 2"
SLOTS = {"clicks": [100, 50], "value_per_click": ["0.29", "0.1"]}


def log_of(*auctions):
    return "".join(json.dumps({"id": 1, "auction": auction}) + "\n\n" for auction in auctions)


@pytest.mark.parametrize(
    ("auctions", "flags"),
    [
        ([CENTS], f"--tick 0.01 --max-amount 123.4 --limits budgets {PLAIN} {TWO}"),
        ([{"values": [[10], [15]]}], f"--tick 5 --max-amount 150 --limits none {PLAIN} {ONE}"),
        (
            [CENTS, {"values": [[None, 50]], "max_prices": [[None, 3]], "reserves": [0, 1]}],
            f"--tick 0.01 --max-amount 500 --min-bidders 1 {TWO}",
        ),
        ([SLOTS], f"--tick 0.01 --max-amount 290 --limits none {PLAIN} {TWO} --sponsored"),
        (
            [SLOTS | {"quality": [1, 2]}],
            f"--tick 0.01 --max-amount 290 --limits none {PLAIN} {TWO} --sponsored --quality",
        ),
        (
            [SLOTS | {"reserve_per_click": "0.05"}],
            "--tick 0.01 --max-amount 290 --limits none --one-reserve --no-blanks --min-bidders 2 "
            f"{TWO} --sponsored",
        ),
        (
            [{"clicks": [100], "value_per_click": ["0.29", "0.1"]}, {"values": [[1], [2]]}],
            f"--tick 1 --max-amount 290 --limits none {PLAIN} {ONE}",
        ),
        (
            [{"values": [[1, 2]] * 2}, {"values": [[1, 2, 3]] * 3}],
            f"--tick 1 --max-amount 30 --limits none {PLAIN} --min-items 2 --max-items 3 --square",
        ),
        (
            [{"values": []}],
            "--tick 1 --max-amount 10 --limits none --no-reserves --no-blanks --max-items 0",
        ),
    ],
)
def test_the_domain_is_the_narrowest_that_holds_the_log(file, auctions, flags):
    result = gate(like=file("log.jsonl", log_of(*auctions)), examples=20, **PATIENT)
    assert (result.status, result.domain) == ("passed", flags)
    assert result.claims[0].tried == 20 + len(auctions)


def test_an_auction_and_a_log_are_told_apart_and_the_flags_can_be_pasted(cli, file):
    names = [
        file("one.json", json.dumps(CENTS, indent=1)),
        file("line.json", CENTS),
        file("flat.log", f"{json.dumps(CENTS)}\n" * 2),
        file("log.txt", log_of(CENTS)),
        file("log.jsonl.gz", gzip.compress(log_of(CENTS).encode())),
        file("table.csv", "bidder,A,B,budget\nAnn,12.34,7,10\nBob,9.99,7,8.5\n"),
    ]
    (flags,) = {cli("gate", "--like", n, "--examples", 1, "--json").json["domain"] for n in names}
    assert f"Domain: {flags}" in " ".join(
        cli("hunt", "feasible", "--examples", 1, *flags.split()).out.split()
    )


def test_explicit_flags_win_even_where_the_file_would_contradict_them():
    options = {"inclusive_budgets": 200, "limits": "any", "max_bidders": 1, "no_blanks": False}
    result = gate(like=Auction(**CENTS), examples=20, **options, **PATIENT)
    assert result.domain == (
        "--tick 200 --max-amount 2000 --no-reserves --min-bidders 1 --max-bidders 1 "
        f"{TWO} --inclusive-budgets 200"
    )
    assert result.notes[0].startswith("From --like, the inputs include 0 of 1 auction")


def test_the_files_own_auctions_and_their_neighbours_are_tried():
    own = Auction([[7771, 10], [8882, 20]], budgets=[9000, 9999])

    def wrong_if(is_unlucky):
        return gate(lambda a: greedy(a) if is_unlucky(a) else solve(a), like=[own], **PATIENT)

    assert wrong_if(lambda a: a == own).counterexample.auction == own
    assert not wrong_if(lambda a: a.values == own.values and a.budgets != own.budgets)


def test_of_a_long_log_all_lines_count_and_an_even_share_is_kept(monkeypatch):
    monkeypatch.setattr(infer_domain, "_MAX_PAIRS", 100)
    found = infer_domain.infer_domain([Auction([[2 * n + (n == 9)]]) for n in range(16)])
    assert [auction.values[0][0] for auction in found.kept] == [0, 8, 16, 24]
    assert (found.count, found.domain.tick) == (16, 1)


def test_a_huge_sparse_auction_is_only_cut_into_parts():
    huge = Auction(Entries((3000, 3000), range(3000), range(3000), [5] * 3000))
    options = Options(0, {}).like(huge, [CLAIMS["feasible"]])
    plan, found = options.plan(), options.inferred
    assert found.whole() == []
    assert {part.shape for part in plan.samples} == {(8, 1)}


@pytest.mark.parametrize(
    ("content", "message"), [("", "holds no auction"), (log_of(CENTS) + "junk\n", "line 3: ")]
)
def test_a_bad_log_is_refused_with_the_place(file, content, message):
    with pytest.raises(InputError, match=message):
        gate(like=file("log.jsonl", content))


def test_a_table_is_reported_as_read_and_takes_options(cli, file):
    bids, like = "bidder,item,value\nAnn,A,3\nBob,A,2\n", ("gate", "--examples", 1, "--like")
    assert "read: bids.csv: " in cli(*like, file("bids.csv", bids)).err
    assert cli(*like, file("bids.csv", bids + "Ann,A,4\n")).code == 2
    assert cli(*like, "bids.csv", "--repeated", "highest").code == 0
    assert "--like" in cli("gate", "--clicks", "2,1").err


def test_a_log_with_a_row_per_bid_is_read_as_audit_reads_it(cli, file):
    rows = ["q1,a,0.30,ok", "q2,a,0.45,ok", "q1,b,0.20,ok", "q2,b,0.15,ok", "q2,c,0.111,timeout"]
    log = file("log.csv", "\n".join(["auction_id,bidder,bid,status", *rows]))
    like = "gate", "--examples", 1, "--json", "--like", log, "--keep", "status=ok"
    assert cli(*like).json["domain"] == f"--tick 0.05 --max-amount 4.5 --limits none {PLAIN} {ONE}"
    assert cli(*like, "--clicks", "10,4").json["domain"].endswith(f"{TWO} --sponsored")
