"""Fetches an address, within limits of time and size."""

import ssl
import time
from http import HTTPStatus
from http.client import HTTPException, HTTPResponse, InvalidURL
from urllib import request
from urllib.error import URLError
from urllib.parse import urljoin

from rankings.core.errors import RankingsError
from rankings.core.version import __version__
from rankings.ingest import download_failures, limits
from rankings.ingest.addresses import escaped, has_login, without_secrets
from rankings.ingest.download_failures import OFFLINE, SAVE_A_COPY, Failure

SILENCE_SECONDS = 10
TOTAL_SECONDS = 120
MOST_REDIRECTS = 10
_REDIRECTS = (301, 302, 303, 307, 308)
_CHUNK_BYTES = 2**20


class DownloadError(RankingsError):
    def __init__(self, what: str, cause: str, cure: str = SAVE_A_COPY) -> None:
        super().__init__(f"Could not download {without_secrets(what)}: {cause}. {cure}")
        self.cause = cause


def download(address: str, offline: bool) -> bytes:
    """Raises DownloadError."""
    result = try_download(address, offline)
    if isinstance(result, Failure):
        raise DownloadError(address, result.cause, result.cure)
    return result


def try_download(address: str, offline: bool) -> bytes | Failure:
    if offline:
        return OFFLINE
    opener, deadline = _opener(), time.monotonic() + TOTAL_SECONDS
    result = _ask(opener, address, deadline)
    for _ in range(MOST_REDIRECTS):
        if isinstance(result, str):
            result = _ask(opener, result, deadline, subject="the address that it redirects to")
    if isinstance(result, str):
        return Failure(f"it redirects more than {MOST_REDIRECTS} times", SAVE_A_COPY)
    return result


def _opener() -> request.OpenerDirector:
    import certifi

    # Some Pythons come without root certificates. These add to the system's and SSL_CERT_FILE.
    context = ssl.create_default_context()
    context.load_verify_locations(certifi.where())
    context.set_alpn_protocols(["http/1.1"])
    # No handler for redirects: each one is checked and escaped like the first address.
    opener = request.OpenerDirector()
    opener.add_handler(request.ProxyHandler())
    opener.add_handler(request.HTTPHandler())
    opener.add_handler(request.HTTPSHandler(context=context))
    opener.add_handler(request.UnknownHandler())
    opener.addheaders = [("User-Agent", f"jeffreys-rankings/{__version__}")]
    return opener


def _ask(
    opener: request.OpenerDirector, address: str, deadline: float, subject: str = "the address"
) -> bytes | str | Failure:
    """One request: the content, the address to ask next, or the failure."""
    if not address.lower().startswith(("http://", "https://")):
        return Failure(f"{subject} is neither http nor https", SAVE_A_COPY)
    if has_login(address):
        return Failure(f"{subject} holds a login, which is never sent", SAVE_A_COPY)
    try:
        question = request.Request(escaped(address))
    except ValueError:
        return Failure(f"{subject} has no valid host and port", "Check its spelling.")
    host = question.host
    try:
        with opener.open(question, timeout=SILENCE_SECONDS) as response:
            return _answer(response, question.full_url, deadline)
    except (InvalidURL, ValueError):
        # The error's own text may quote the password of a proxy.
        return Failure(
            "an address on the way is not valid",
            "Check its spelling, and HTTPS_PROXY or HTTP_PROXY if they are set.",
        )
    except (OSError, HTTPException) as error:
        wrapped = error.reason if isinstance(error, URLError) else error
        reason = wrapped if isinstance(wrapped, BaseException) else OSError(wrapped)
        return download_failures.from_exception(reason, host, by_proxy=question.host != host)


def _answer(response: HTTPResponse, address: str, deadline: float) -> bytes | str | Failure:
    too_slow = Failure(f"it took over {TOTAL_SECONDS} seconds", SAVE_A_COPY)
    if response.status in _REDIRECTS and (location := response.headers["Location"]):
        if time.monotonic() > deadline:
            return too_slow
        # Headers arrive as Latin-1, whatever the server meant.
        return urljoin(address, location.encode("latin-1").decode(errors="surrogateescape"))
    if not HTTPStatus.OK <= response.status < HTTPStatus.MULTIPLE_CHOICES:
        retry_after = response.headers.get("Retry-After", "")
        return download_failures.from_status(response.status, retry_after)
    content, announced = bytearray(), response.length or 0
    while max(announced, len(content)) <= limits.FILE_BYTES:
        chunk = response.read1(_CHUNK_BYTES)
        if time.monotonic() > deadline:
            return too_slow
        if not chunk:
            if len(content) < announced:
                return Failure("the connection closed early", "Try again.")
            return bytes(content)
        content += chunk
    return Failure(
        f"it is larger than the limit of {limits.FILE_BYTES:,} bytes",
        "Check the address, or split the file.",
    )
