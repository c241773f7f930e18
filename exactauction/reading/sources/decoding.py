"""Bytes to text: byte-order marks, UTF-8, UTF-16 and legacy code pages."""

import codecs
import re

from exactauction.base.errors import InputError, quote
from exactauction.reading.options import note

_MARKS = (  # longest first, because UTF-32's mark begins like UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# In order of preference, where a file fits several equally well.
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp932", "gb18030", "cp949", "big5", "cp1253", "cp1254"),
    *("cp1255", "cp1256", "cp1257", "cp874", "koi8_r", "mac_roman", "cp850"),
)
_EVERYDAY = {
    "cp1251": rb"(?<![A-Za-z])(?:[\xa8\xc0-\xdf]?[\xb8\xe0-\xff]++|[\xc0-\xdf]++)"
    rb"(?![A-Za-z\x80-\xff])",
    "cp949": rb"[\xb0-\xc8][\xa1-\xfe]",
    "gb18030": rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]",
    "cp932": rb"[\x81-\x83\x88-\x98][\x40-\xfc]",
}
_WORD_WITH_HIGH_BYTES = re.compile(rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*")


def decode(data: bytes, encoding: str | None) -> str:
    """Decode a file. A code page has to be guessed, and then a note says which it was."""
    chosen = encoding or _declared(data)
    try:
        text = data.decode(chosen or "utf-8")
    except LookupError:
        raise InputError(f"encoding: {quote(encoding)} is not a known text encoding") from None
    except UnicodeError as error:
        if chosen or _is_mostly_utf8(data):
            raise InputError(
                f"byte {getattr(error, 'start', 0) + 1:,} is not valid {chosen or 'utf-8'}; "
                "repair the file, or name its encoding with --encoding"
            ) from None
        chosen = _guess_code_page(data)
        text = decode(data, chosen)
        note(f"the file is not UTF-8 and was read as {chosen}; if names look wrong, use --encoding")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"line {line} has a NUL character; if this is text, see --encoding")
    return text.lstrip("\ufeff").removesuffix("\x1a")


def _declared(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Digits and delimiters are ASCII, so in UTF-16 every second byte of them is zero.
    even, odd = data[:4096:2].count(0), data[1:4096:2].count(0)
    if 8 * max(even, odd) <= len(data[:4096]):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _is_mostly_utf8(data: bytes) -> bool:
    """Whether it is damaged UTF-8, of which any code page would garble every accent."""
    text = data.decode(errors="replace")
    damaged = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", errors="ignore")) - damaged >= 2 * damaged


def _guess_code_page(data: bytes) -> str:
    from charset_normalizer import from_bytes

    # The numbers say nothing about the code page, and would drown out the names that do.
    words = list(dict.fromkeys(_WORD_WITH_HIGH_BYTES.findall(data[: 2**22])))[:2000]
    if all(map(_looks_western, words)):
        return "cp1252"
    # Statistics fail on a few short names, so first try the everyday letters of large scripts.
    for encoding, letters in _EVERYDAY.items():
        if re.fullmatch(rb"(?:[\0-\x7f]|%b)*+" % letters, data):
            return encoding
    matches = from_bytes(b" ".join(words), cp_isolation=list(_CODE_PAGES), threshold=0.5)
    best = matches.best()
    if best is None:
        raise InputError("is not UTF-8, and fits no common code page; name it with --encoding")
    return min(best.could_be_from_charset, key=_preference)


def _preference(encoding: str) -> int:
    return _CODE_PAGES.index(encoding) if encoding in _CODE_PAGES else len(_CODE_PAGES)


def _looks_western(word: bytes) -> bool:
    """Whether Windows-1252 makes it a lone sign, or a word with a few accents and no odd signs."""
    text = word.decode("cp1252", errors="replace")
    high = [char for char in text if not char.isascii()]
    if all(char in "€£¥¢\xa0\u2013\u2014\u2018\u2019“”«»°®©·…" for char in high):
        return len(high) <= 2
    return all(char.isalpha() or char == "\u2019" for char in high) and (
        2 * len(high) <= len(text) + 1
        and not re.search("[a-z][À-Þ\u0152\u0160\u017d]|^\u0192", text)
    )
