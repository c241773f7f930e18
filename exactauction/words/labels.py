"""What the label of a row or a column means, and what a mark in a cell does."""

import re
import unicodedata
from difflib import SequenceMatcher
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from exactauction.words.vocabulary import Level, Meaning, folded, vocabulary

_LONGEST = 100
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_WORD = re.compile(r"[0-9]+|[$€£¥]|[^\s0-9!-/:-@\[-`{-~€£¥\u2010-\u2027]+")
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]\s*$")
_NUMBER = re.compile(r"[0-9]+|(?<=\w[ _-])[A-Za-z]$")


class Unit(NamedTuple):
    """The currency that a label names, or "", and what its amounts are to be multiplied by."""

    currency: str = ""
    scale: Fraction = Fraction(1)


def keyword(cell: str) -> str:
    """A header without its case, spacing and unit: "Max price (EUR)" is "max price"."""
    bare = re.sub(r"[(\[][^()\[\]]*[)\]]\s*$", "", cell[:200]) or cell[:200]
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", bare).casefold()))


def words(label: str) -> list[str]:
    """A label's words and numbers, folded: "dailyBudget_2" is daily, budget, 2."""
    return _WORD.findall(
        folded(_CAMEL.sub(" ", label[:_LONGEST].replace("#", " no ").replace("°", "o")))
    )


def concepts(label: str) -> list[str]:
    """The concept of each word that matters, which is "" for an unknown word and "0" for a number.

    Units, and a remark in brackets, do not matter.
    """
    known = vocabulary()
    label = stem(label[:_LONGEST])
    found: list[str] = []
    for word in words(_BRACKETS.sub("", label) or label):
        follows_as_unit = found and (word in known.scales or word in known.beside_numbers)
        if word not in known.currencies and not follows_as_unit:
            found += ["0"] if word.isdecimal() else _compound(word)
    return [concept for concept in found if concept != "filler"]


def meaning(label: str) -> Meaning:
    """The role that a label suggests. Where it stands, and its cells, may yet say otherwise."""
    return _meaning(stem(label[:_LONGEST]))


def has_trace(label: str, role: str) -> bool:
    """Whether a label has a word, or ends in one, that is common in labels of that role."""
    known, last = vocabulary(), "".join(words(label)[-1:])
    endings = (known.concepts.get(last[cut:]) for cut in range(3, len(last) - 3))
    return not {*concepts(label), *endings}.isdisjoint(known.traces[role])


def stem(label: str) -> str:
    """What the labels of a series, such as "Lot 1" and "Lot 2" or "Lot A", have in common."""
    return _NUMBER.sub("0", label)


def unit(label: str, *, alone: bool = False) -> Unit:
    """The unit in a label, or in a cell that has it `alone`.

    A name has one only in brackets, and "Shirt (M)" has none.
    """
    known = vocabulary()
    brackets = _BRACKETS.search(label[:_LONGEST])
    is_name = not alone and meaning(label).level < Level.LIKELY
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
    return vocabulary().marks.get(folded(cell[:_LONGEST]), "")


@lru_cache(maxsize=4096)
def _meaning(label: str) -> Meaning:
    known = vocabulary()
    found = concepts(label)
    if not any(found):
        return _misspelt(label)
    if role := known.exact.get(keyword(label)):
        return Meaning(role, Level.EXACT)
    present = frozenset(found)
    if whole := known.patterns.get(present - {"0"}):
        # "Cap" may be a hat, but hardly "Daily cap".
        is_limit = whole.role in ("budget", "max_price", "reserve")
        if is_limit and whole.level == Level.MAYBE and len(words(label)) > len(found):
            whole = Meaning(whole.role, Level.LIKELY)
        return _numbered(whole) if "0" in present else whole
    for hint, role in known.hints.items():
        if hint <= present:
            # "Travel budget" is a budget; "Budget hotel" and "Federal Reserve" are names.
            is_head = found[-1] in hint and not (label.istitle() and " " in label)
            return Meaning(role, Level.LIKELY if is_head or len(hint) > 1 else Level.MAYBE)
    return Meaning()


def _numbered(plain: Meaning) -> Meaning:
    """ "Lot 7" and "Floor 2" are names, but "Budget 2025" and "Unnamed: 0" hardly are."""
    if plain.role == "index":
        return plain
    if plain.means("budget", "max_price", "reserve", "margin"):
        return Meaning(plain.role, Level.MAYBE if plain.role == "margin" else Level.LIKELY)
    return Meaning()


def _misspelt(label: str) -> Meaning:
    text = folded(label)
    for role in ("budget", "reserve"):
        near = text[:1] == role[0] and abs(len(text) - len(role)) <= 1
        if text.endswith("budget") or (near and SequenceMatcher(None, text, role).ratio() > 0.8):
            return Meaning(role, Level.LIKELY)
    return Meaning()


def _compound(word: str, most: int = 4) -> list[str]:
    """The concepts of a word, which may be several run together. The last may be a plural."""
    known = vocabulary().concepts
    singular = word[:-1] if len(word) > 4 and word[-1] in "se" and most < 4 else ""
    if concept := known.get(word) or known.get(singular):
        return [concept]
    shortest = 3 if word < "\u3000" else 1  # a Chinese word may be one character
    for cut in range(min(len(word) - shortest, 16), shortest - 1, -1) if most > 1 else ():
        if word[:cut] in known:
            for rest in (word[cut:], word[cut:].removeprefix("s")):  # "s" joins Germanic words
                if all(found := _compound(rest, most - 1)):
                    return [known[word[:cut]], *found]
    return [""]
