"""Fetches an address, within limits of time and size."""

import time

from rankings.core.errors import RankingsError
from rankings.core.version import __version__
from rankings.ingest import limits

SILENCE_SECONDS = 10
TOTAL_SECONDS = 120


class DownloadError(RankingsError):
    def __init__(self, what: str, cause: str) -> None:
        super().__init__(
            f"Could not download {what}: {cause}. "
            "Try again when online, or give a saved copy with --from FILE."
        )
        self.cause = cause


def download(address: str, offline: bool) -> bytes:
    if offline:
        raise DownloadError(address, "offline mode is on")
    from http.client import HTTPException
    from urllib import error, request

    # Only these handlers, so that neither an address nor a redirect can open a file or FTP.
    opener = request.OpenerDirector()
    for handler in (
        request.ProxyHandler,
        request.HTTPHandler,
        request.HTTPSHandler,
        request.HTTPRedirectHandler,
        request.HTTPDefaultErrorHandler,
        request.HTTPErrorProcessor,
        request.UnknownHandler,
    ):
        opener.add_handler(handler())
    opener.addheaders = [("User-Agent", f"jeffreys-rankings/{__version__}")]
    content, deadline = bytearray(), time.monotonic() + TOTAL_SECONDS
    try:
        with opener.open(address, timeout=SILENCE_SECONDS) as response:
            announced = response.length or 0
            while max(announced, len(content)) <= limits.FILE_BYTES:
                chunk = response.read1(2**20)
                if time.monotonic() > deadline:
                    raise TimeoutError(f"it took over {TOTAL_SECONDS} seconds")
                if not chunk:
                    if len(content) < announced:
                        raise ConnectionError("the connection closed early")
                    return bytes(content)
                content += chunk
        cause = f"it is larger than the limit of {limits.FILE_BYTES:,} bytes"
    except error.HTTPError as refusal:
        cause = f"the server answered {refusal.code}"
    except (OSError, HTTPException, ValueError) as failure:
        reason = getattr(failure, "reason", failure)
        cause = str(getattr(reason, "strerror", None) or reason).lower()
    raise DownloadError(address, cause)
