"""Every file compiles, and no theorem rests on an assumption."""

import re

import pytest

from tests.known import ROOT

SOURCES = {path.name: path.read_text(encoding="utf-8") for path in ROOT.glob("verify/coq/*.v")}
THEOREMS = re.findall(r"^Theorem (\w+)", "".join(SOURCES.values()), re.M)
UNPROVED = r"\b(Admitted|admit|Abort|Axioms?|Parameters?|Conjectures?|Hypothes[ie]s|Variables?)\b"


def assumptions(library, names, preamble=""):
    """What Coq says that some theorems assume. One question is far quicker than one for each."""
    together = ", ".join(f"@{name}" for name in names)
    return library.run(f"{preamble}Definition these := ({together}).\nPrint Assumptions these.\n")


def test_every_file_is_compiled_and_leaves_nothing_unproved(library):
    assert sorted(library.files) == sorted(SOURCES)
    assert re.findall(UNPROVED, "".join(SOURCES.values())) == []


def test_every_theorem_is_closed(library):
    assert {"check_sound", "method_optimal", "certificate_exists"} < set(THEOREMS)
    assert assumptions(library, THEOREMS) == "Closed under the global context\n"


def test_the_manual_lists_exactly_the_theorems():
    table = (ROOT / "docs/coq.md").read_text(encoding="utf-8").partition("## The theorems")[2]
    assert sorted(re.findall(r"^\| `(\w+)` \|", table, re.M)) == sorted(THEOREMS)


@pytest.mark.parametrize(
    "gap",
    [
        "Lemma gap : False. Admitted.",
        "Axiom gap : False.",
        "Unset Guard Checking. Definition gap := (fix loop (n : nat) : False := loop n) O.",
    ],
)
def test_a_theorem_that_rests_on_a_gap_is_found_open(library, gap):
    preamble = f"{gap}\nTheorem bold : forall a o, truthful a o. Proof. destruct gap. Qed.\n"
    assert assumptions(library, ["get_empty", "bold"], preamble).startswith("Axioms:")
