"""The matcher: the roles that a label may have, the unit that it names, and what a cell says."""

import re
import unicodedata
from collections.abc import Mapping
from difflib import SequenceMatcher
from fractions import Fraction
from functools import lru_cache
from typing import Final, NamedTuple

from exactauction.words.vocabulary import Level, Meaning, folded, vocabulary

#: The roles of limits on money. To overlook one changes the outcome, so a weak hint is told.
LIMITS: Final = ("budget", "max_price", "reserve")

_LONGEST = 100
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_WORD = re.compile(r"[0-9]+|[$€£¥]|[^\s0-9!-/:-@\[-`{-~€£¥\u2010-\u2027]+")
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]\s*$")
_NUMBER = re.compile(r"[0-9]+|(?<=\w[ _-])[A-Za-z]$")
_ORDINAL = re.compile(r"\b0(?:nd|rd)\b")
_HAVE_IDS = ("bidder", "advertiser", "person", "item", "thing", "auction", "request", "winner")


class Unit(NamedTuple):
    """The currency that a label names, or "", and what its amounts are to be multiplied by."""

    currency: str = ""
    scale: Fraction = Fraction(1)


def keyword(cell: str) -> str:
    """A header without its case, spacing and unit: "Max price (EUR)" is "max price"."""
    bare = _BRACKETS.sub("", cell[:200]) or cell[:200]
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", bare).casefold()))


def words(label: str) -> list[str]:
    """A label's words and numbers, folded: "dailyBudget_2" is daily, budget, 2."""
    return _WORD.findall(
        folded(_CAMEL.sub(" ", label[:_LONGEST].replace("#", " no ").replace("°", "o")))
    )


def stem(label: str) -> str:
    """What the labels of a series, such as "Lot 1" and "Lot 2" or "Lot A", have in common."""
    return _NUMBER.sub("0", label[:_LONGEST])


def concepts(label: str) -> list[str]:
    """The concept of each word that matters, which is "" for an unknown word and "0" for a number.

    Units, and a remark in brackets, do not matter.
    """
    known, label = vocabulary(), _ORDINAL.sub("second", stem(label))
    found: list[str] = []
    for word in words(_BRACKETS.sub("", label) or label):
        follows_as_unit = found and (word in known.scales or word in known.beside_numbers)
        if word not in known.currencies and not follows_as_unit:
            found += ["0"] if word.isdecimal() else _compound(word)
    return [concept for concept in found if concept != "filler"]


def roles(label: str) -> Mapping[str, Level]:
    """Every role that a label may have, the strongest first. "Winner" has two."""
    return _roles(stem(label))


def meaning(label: str) -> Meaning:
    """A label's role in an auction's table. Where it stands, and its cells, may say otherwise."""
    found = (Meaning(*pair) for pair in roles(label).items())
    return next((one for one in found if one.role in vocabulary().of_auctions), Meaning())


def unit(label: str, *, alone: bool = False) -> Unit:
    """The unit in a label, or in a cell that has it `alone`.

    A name has one only in brackets, and "Shirt (M)" has none.
    """
    known, brackets = vocabulary(), _BRACKETS.search(label[:_LONGEST])
    is_name = not alone and max(roles(label).values(), default=0) < Level.LIKELY
    parts = words((brackets[1] if brackets else "") if is_name else label)
    currency = next((known.currencies[word] for word in parts if word in known.currencies), "")
    scales = [known.scales[w] for w in parts if w in known.scales and (len(w) > 2 or not is_name)]
    return Unit(currency, *scales[:1])


def is_unit(cell: str) -> bool:
    """Whether a cell names a unit and nothing else, as "EUR" or "in thousands" do."""
    known = vocabulary()
    parts = [word for word in words(cell) if known.concepts.get(word) != "filler"]
    return not all(map(str.isdecimal, parts)) and all(
        word in known.currencies or word in known.scales for word in parts
    )


def mark(cell: str) -> str:
    """What a cell such as NA or unlimited says: "missing", "no_bid", "no_limit" or nothing."""
    text, cells = folded(cell[:_LONGEST]), vocabulary().cells
    return next((kind for kind in ("missing", "no_bid", "no_limit") if text in cells[kind]), "")


def says(cell: str, *kinds: str) -> bool:
    """Whether a cell says one of "won", "lost", "void", "yes", "no" and "nothing"."""
    text = folded(cell[:40]).strip("'()<> ").replace("_", " ")
    return any(text in vocabulary().cells[kind] for kind in kinds)


def is_loss(cell: str) -> bool:
    """Whether a status says that there was no sale, as "outbid" and "did not win" do."""
    denies = any(says(word, "not") for word in words(cell))
    return says(cell, "lost", "void") or (denies and "won" in concepts(cell))


def is_nothing(cell: str) -> bool:
    """Whether a cell stands for no bidder or no item."""
    return not cell or mark(cell) in ("missing", "no_bid") or says(cell, "nothing")


@lru_cache(maxsize=4096)
def _roles(label: str) -> Mapping[str, Level]:
    known, found = vocabulary(), concepts(label)
    if len(label) == 2 and label.isupper() and label not in ("ID", "QS", "NO", "NR"):
        return {}  # initials, or a state
    present = set(found) - {"0"}
    fitting = (
        [Meaning(known.exact[key], Level.EXACT)] if (key := keyword(label)) in known.exact else []
    )
    fitting += [
        _numbered(meaning) if "0" in found else meaning
        for meaning, needed, allowed in (known.patterns if all(found) else ())
        if present <= allowed and all(map(present.intersection, needed))
    ]
    levels: dict[str, Level] = {}
    for role, level in sorted(fitting or _hinted(label, found), key=lambda one: -one.level):
        if level:
            levels.setdefault(role, level)
    return levels


def _numbered(plain: Meaning) -> Meaning:
    """ "Lot 7" and "Floor 2" are names, but "Budget 2025" and "Unnamed: 0" hardly are."""
    if plain.means("index"):
        return plain
    if plain.means(*LIMITS, "total"):
        return Meaning(plain.role, Level.MAYBE if plain.role == "total" else Level.LIKELY)
    return Meaning()


def _hinted(label: str, found: list[str]) -> list[Meaning]:
    """The role of a label that is known only in part, or is misspelt."""
    text = folded(label)
    for role in ("budget", "reserve"):
        near = text[:1] == role[0] and abs(len(text) - len(role)) <= 1
        # "Travel budget" is a budget; "Budget hotel" and "Federal Reserve" are names.
        ends = found[-1:] == [role] or (role == "budget" and text.endswith(role))
        is_head = ends and not (label.istitle() and " " in label)
        if is_head or (near and SequenceMatcher(None, text, role).ratio() > 0.8):
            return [Meaning(role, Level.LIKELY)]
    known = vocabulary()
    hints = [hint for hint in known.hints if all(part & {*found} for part in hint.needed)]
    return [x.meaning for x in hints + [x for x in known.endings if x.needed[0] & {*found[-1:]}]]


def _compound(word: str, most: int = 4) -> list[str]:
    """The concepts of a word, which may be several run together. The last may be a plural."""
    known = vocabulary().concepts
    singular = word[:-1] if len(word) > 4 and word[-1] in "se" and most < 4 else ""
    if concept := known.get(word) or known.get(singular):
        return [concept]
    if word.endswith("id") and known.get(word[:-2]) in _HAVE_IDS:
        return [known[word[:-2]], "id"]
    shortest = 3 if word < "\u3000" else 1  # a Chinese word may be one character
    for cut in range(min(len(word) - shortest, 16), shortest - 1, -1) if most > 1 else ():
        if word[:cut] in known:
            for rest in (word[cut:], word[cut:].removeprefix("s")):  # "s" joins Germanic words
                if all(found := _compound(rest, most - 1)):
                    return [known[word[:cut]], *found]
    return [""]
