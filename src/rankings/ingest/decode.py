"""From bytes to text: compression and encodings."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable
from itertools import islice

from rankings.core.errors import RankingsError
from rankings.core.text import listing
from rankings.ingest import limits
from rankings.ingest.code_pages import likeliest_code_page

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NULS_IN_UTF16 = 1 / 8  # of the bytes, at least: each digit and separator brings one
_COMPRESSIONS: dict[str, tuple[bytes, Callable[[io.BytesIO], io.BufferedIOBase]]] = {
    "gzip": (rb"\x1f\x8b", lambda file: gzip.GzipFile(fileobj=file)),
    "bzip2": (rb"BZh[1-9]1AY&SY", bz2.BZ2File),
    "xz": (rb"\xfd7zXZ\x00", lzma.LZMAFile),
}
_WORDS_SEARCHED, _WORDS_SHOWN = 500, 6
_BYTES_PROBED = 2000  # UTF-16 shows its NULs in the first lines


def decompressed(content: bytes, name: str) -> bytes:
    limits.refuse_past(limits.FILE_BYTES, len(content), name, "bytes")
    for kind, (signature, opened) in _COMPRESSIONS.items():
        if re.match(signature, content):
            try:
                content = opened(io.BytesIO(content)).read(limits.FILE_BYTES + 1)
            except (OSError, EOFError, zlib.error, lzma.LZMAError):
                raise RankingsError(f"{name} is a damaged {kind} file. Get it again.") from None
            limits.refuse_past(limits.FILE_BYTES, len(content), name, "bytes when decompressed")
            break
    return content


def decoded(content: bytes, name: str, chosen: str | None) -> tuple[str, str, list[str]]:
    """The text, its encoding, and a note if that had to be inferred."""
    marked = next((encoding for mark, encoding in _MARKS if content.startswith(mark)), None)
    encoding, notes = marked or chosen or _unmarked_unicode(content), []
    try:
        text = content.decode(encoding)
    except LookupError:
        raise RankingsError(f"There is no encoding '{encoding}'. Try utf-8 or cp1252.") from None
    except UnicodeDecodeError as error:
        page = _code_page(content) if encoding == "utf-8" and not chosen else None
        if page is None:
            line = content.count(b"\n", 0, error.start) + 1
            raise RankingsError(
                f"{name}, line {line}: the byte 0x{content[error.start]:02x} is not valid "
                f"{encoding}. Save the file as UTF-8, or name its encoding with --encoding."
            ) from None
        encoding, text = page, content.decode(page)
        notes.append(
            f"{name} is not UTF-8 and was read as {page}. If {_telling_words(text)} is "
            "misspelled, name the right code page with --encoding."
        )
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise RankingsError(
            f"{name}, line {line}: there is a NUL byte, so the file is damaged or not text. "
            "Save it as CSV, JSON or xlsx."
        )
    return text.lstrip("\ufeff").rstrip("\x1a"), encoding.removesuffix("-sig"), notes


def _telling_words(text: str) -> str:
    """A few words with different letters, since code pages agree on some and not on others."""
    seen: set[str] = set()
    words = []
    for found in islice(
        re.finditer(r"\w{0,20}[^\x00-\x7f](?:\w|[^\x00-\x7f]){0,20}", text), _WORDS_SEARCHED
    ):
        if letters := {letter for letter in found[0] if not letter.isascii()} - seen:
            seen |= letters
            words.append(f"'{found[0]}'")
    return listing(words[:_WORDS_SHOWN], last="or")


def _unmarked_unicode(content: bytes) -> str:
    head = content[:_BYTES_PROBED]
    even, odd = head[::2].count(0), head[1::2].count(0)
    many = max(len(head) * _NULS_IN_UTF16, 1)  # a single NUL is damage, however short the file
    if odd > many > even:
        return "utf-16-le"
    return "utf-16-be" if even > many > odd else "utf-8"


def _code_page(content: bytes) -> str | None:
    """None if the file is UTF-8 with a damaged byte, or in no code page that we can tell."""
    as_utf8 = content.decode("utf-8", "replace")
    damaged = as_utf8.count("\ufffd")
    if len(as_utf8) - len(as_utf8.encode("ascii", "ignore")) - damaged >= damaged:
        return None
    return likeliest_code_page(content)
