"""Counterexamples as files: an auction, or a log of auctions that fails on its last line."""

import hashlib
import json
import os
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

from exactauction.base.errors import InputError, quote
from exactauction.formats.documents import auction_document, auction_from_document
from exactauction.formats.files import PathLike, naming, write_text
from exactauction.formats.writing import to_json
from exactauction.model.auction import Auction
from exactauction.reading.auction import read_auction
from verify.logs.chunks import is_repeatable, read_chunks
from verify.logs.entries import parse_line, read_entry
from verify.search.counterexample import Counterexample

_LOG_SUFFIXES = {".jsonl", ".ndjson"}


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
        elif path.suffix.lower() == ".jsonl" and (sequence := tuple(read_log(path))):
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


def is_log(path: PathLike) -> bool:
    """Whether a file is a log, by its name or else by its first lines."""
    if _LOG_SUFFIXES.intersection(suffix.lower() for suffix in Path(path).suffixes):
        return True
    if is_repeatable(path):
        with suppress(InputError):
            head = [parse_line(line) for _, line in islice(_lines(path), 2)]
            return len(head) > 1 or any("auction" in fields for fields in head)
    return False


def read_log(path: PathLike) -> Iterator[Auction]:
    """The auctions of a log, as `audit` reads it."""
    for number, line in _lines(path):
        try:
            yield auction_from_document(read_entry(parse_line(line)).auction)
        except InputError as error:
            reason = str(error).removeprefix("line 1, ")
            raise InputError(f"{os.fspath(path)}, line {number}: {reason}") from None


def _lines(path: PathLike) -> Iterator[tuple[int, bytes | str]]:
    for chunk in read_chunks([path], 0, 0):
        numbered = enumerate(chunk.lines, start=chunk.start)
        yield from ((number, line) for number, line in numbered if not line.isspace())
