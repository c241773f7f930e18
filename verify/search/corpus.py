"""Counterexamples as auction files."""

import hashlib
from pathlib import Path

from exactauction.base.errors import InputError
from exactauction.formats.files import PathLike, naming, write_text
from exactauction.formats.reading import read_auction
from exactauction.formats.writing import to_json
from exactauction.model.auction import Auction


def read_corpus(folder: PathLike) -> dict[str, Auction]:
    """Every JSON auction in a folder, by path. A folder that does not exist yet has none."""
    if Path(folder).exists() and not Path(folder).is_dir():
        raise InputError(f"{folder}: the corpus must be a folder")
    paths = sorted(path for path in Path(folder).glob("*") if path.suffix.lower() == ".json")
    return {str(path): read_auction(path) for path in paths}


def save(auction: Auction, folder: PathLike) -> str:
    """Write an auction under a name made from its content, so that no other file is replaced."""
    text = to_json(auction)
    path = Path(folder, f"counterexample-{hashlib.sha256(text.encode()).hexdigest()[:10]}.json")
    with naming(folder):
        path.parent.mkdir(parents=True, exist_ok=True)
    write_text(path, text)
    return str(path)
