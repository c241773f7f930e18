"""Counterexamples as files: an auction, or a log of auctions that fails on its last line."""

import hashlib
import json
import os
from pathlib import Path

from exactauction.base.errors import InputError, quote
from exactauction.formats.documents import auction_document
from exactauction.formats.files import PathLike, naming, write_text
from exactauction.formats.writing import to_json
from exactauction.model.auction import Auction
from exactauction.reading.auction import read_auction
from verify.logs.reading import auctions_in
from verify.search.counterexample import Counterexample


def read_corpus(folder: PathLike) -> dict[str, tuple[Auction, ...]]:
    """Every auction and sequence in a folder, by path. A folder that does not exist has none."""
    if not isinstance(folder, str | os.PathLike) or "\0" in str(folder):
        raise InputError(f"corpus: expected a folder, got {quote(folder)}")
    if Path(folder).exists() and not Path(folder).is_dir():
        raise InputError(f"{folder}: the corpus must be a folder")
    stored: dict[str, tuple[Auction, ...]] = {}
    for path in sorted(Path(folder).glob("*")):
        if path.suffix.lower() == ".json":
            stored[str(path)] = (read_auction(path),)
        elif path.suffix.lower() == ".jsonl" and (sequence := tuple(auctions_in(path))):
            stored[str(path)] = sequence
    return stored


def counterexample_text(found: Counterexample) -> str:
    """The content of its file."""
    if not found.history:
        return to_json(found.auction)
    lines = ({"auction": auction_document(auction)} for auction in (*found.history, found.auction))
    return "".join(json.dumps(line) + "\n" for line in lines)


def save(found: Counterexample, folder: PathLike) -> str:
    """Write it under a name made from its content, so that no other file is replaced."""
    text, suffix = counterexample_text(found), ".jsonl" if found.history else ".json"
    path = Path(folder, f"counterexample-{hashlib.sha256(text.encode()).hexdigest()[:10]}{suffix}")
    with naming(folder):
        path.parent.mkdir(parents=True, exist_ok=True)
    write_text(path, text)
    return str(path)
