"""A zip that holds one file."""

import io
import zipfile
from pathlib import PurePosixPath

from rankings.core.errors import RankingsError
from rankings.core.text import listing, visible
from rankings.ingest import limits

SIGNATURE = b"PK\x03\x04"
_DOCUMENT_PARTS = {"[Content_Types].xml", "mimetype", "content.xml", "xl/workbook.xml"}
_OTHER_DOCUMENTS = {
    "word/document.xml": "a Word document (docx)",
    "ppt/presentation.xml": "a PowerPoint presentation",
    "Index/Document.iwa": "an Apple Numbers or Pages document",
}
_PAPERWORK = ("readme", "license", "licence", ".")


def unpacked(content: bytes, name: str) -> bytes:
    """The one file in a zip. Anything else, a workbook too, comes back as it is."""
    if not content.startswith(SIGNATURE):
        return content
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            size = sum(member.file_size for member in archive.infolist())
            limits.refuse_past(limits.FILE_BYTES, size, name, "bytes when decompressed")
            members = archive.namelist()
            for part, kind in _OTHER_DOCUMENTS.items():
                if part in members:
                    raise RankingsError(f"{name} is {kind}. Save its table as CSV or xlsx.")
            if _DOCUMENT_PARTS.intersection(members):
                return content
            with archive.open(_only_file(members, name)) as file:
                inner = file.read(limits.FILE_BYTES + 1)
    except RankingsError:
        raise
    except Exception:  # zipfile passes on whatever its decompressors raise
        raise RankingsError(
            f"{name} is not a readable xlsx workbook or zip file: it is damaged or encrypted. "
            "Save it again as xlsx or CSV."
        ) from None
    return inner


def _only_file(members: list[str], name: str) -> str:
    files = [
        member
        for member in members
        if not member.endswith("/")
        and not PurePosixPath(member).name.lower().startswith(_PAPERWORK)
    ]
    if len(files) != 1:
        held = listing([visible(file) for file in files]) or "no results"
        raise RankingsError(f"{name} is a zip file that holds {held}. Unpack it and give one file.")
    return files[0]
