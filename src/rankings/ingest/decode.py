"""From bytes to text: compression and encodings."""

import codecs
import gzip
import io
import re
import zlib
from itertools import islice

from rankings.core.errors import RankingsError
from rankings.core.text import listing
from rankings.ingest import limits

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [f"cp{number}" for number in (*range(1250, 1259), 874, 932, 936, 949, 950)]
# In Western text, accented letters come singly, and symbols do not stand inside words.
_RUN_OF_ACCENTS = re.compile(r"[^\x00-\x7f]{4}")
_SYMBOL_IN_WORD = re.compile(r"[£¥³¹¼¾¿¯\ufffd][a-zà-ÿ]|[a-z][£¥³¹¼¾¿¯\ufffd]")


def decompressed(content: bytes, name: str) -> bytes:
    limits.refuse_past(limits.FILE_BYTES, len(content), name, "bytes")
    if content.startswith(b"\x1f\x8b"):
        try:
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(limits.FILE_BYTES + 1)
        except (OSError, EOFError, zlib.error):
            raise RankingsError(f"{name} is a damaged gzip file. Get it again.") from None
        limits.refuse_past(limits.FILE_BYTES, len(content), name, "bytes when decompressed")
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
    for found in islice(re.finditer(r"\w{0,20}[^\x00-\x7f](?:\w|[^\x00-\x7f]){0,20}", text), 500):
        if letters := {letter for letter in found[0] if not letter.isascii()} - seen:
            seen |= letters
            words.append(f"'{found[0]}'")
    return listing(words[:6], last="or")


def _unmarked_unicode(content: bytes) -> str:
    head = content[:2000]
    if head[1::2].count(0) > len(head) / 8 > head[::2].count(0):
        return "utf-16-le"
    return "utf-16-be" if head[::2].count(0) > len(head) / 8 > head[1::2].count(0) else "utf-8"


def _code_page(content: bytes) -> str | None:
    """None if the file is UTF-8 with a damaged byte, or in no code page that we can tell."""
    as_utf8 = content.decode("utf-8", "replace")
    damaged = as_utf8.count("\ufffd")
    if len(as_utf8) - len(as_utf8.encode("ascii", "ignore")) - damaged >= damaged:
        return None
    western = content.decode("cp1252", "replace")
    if not (_SYMBOL_IN_WORD.search(western) or _RUN_OF_ACCENTS.search(western)):
        return None if "\ufffd" in western else "cp1252"
    from charset_normalizer import from_bytes

    head = content[: 2**20].rpartition(b"\n")[0]
    pages = [p for p in _CODE_PAGES if not _SYMBOL_IN_WORD.search(head.decode(p, "replace"))]
    best = from_bytes(content, cp_isolation=pages or _CODE_PAGES).best()
    return best.encoding if best else None
