"""Why a download failed, and what to do about it."""

import socket
import ssl
from dataclasses import dataclass
from http import HTTPStatus

SAVE_A_COPY = "Save a copy yourself, and give it with --from FILE."


@dataclass(frozen=True)
class Failure:
    cause: str  # a clause, to follow a colon
    cure: str  # whole sentences
    is_missing: bool = False  # the server works, and has no such file


OFFLINE = Failure(
    "offline mode is on",
    "Leave out --offline and unset RANKINGS_OFFLINE, or give a saved copy with --from FILE.",
)


def from_status(status: int, retry_after: str = "") -> Failure:
    answer = f"the server answered {status}"
    if status in (HTTPStatus.NOT_FOUND, HTTPStatus.GONE):
        return Failure(f"{answer}, no such file", "Check the address.", is_missing=True)
    if status == HTTPStatus.UNAUTHORIZED:
        return Failure(
            f"{answer}, a login is needed",
            "Use a public link, or log in with a browser and give a saved copy with --from FILE.",
        )
    if status == HTTPStatus.FORBIDDEN:
        return Failure(
            f"{answer}, access is forbidden",
            "Ask its owner for permission or a public link, or give a saved copy with --from FILE.",
        )
    if status == HTTPStatus.PROXY_AUTHENTICATION_REQUIRED:
        return Failure(
            f"the proxy answered {status}, a login is needed",
            "Check the name and password in HTTPS_PROXY or HTTP_PROXY.",
        )
    if status == HTTPStatus.TOO_MANY_REQUESTS:
        wait = f"{retry_after} seconds" if retry_after.isdecimal() else "a while"
        return Failure(f"{answer}, too many requests", f"Wait {wait} before the next update.")
    if status >= HTTPStatus.INTERNAL_SERVER_ERROR:
        return Failure(f"{answer}, a fault on its side", "Try again later.")
    return Failure(answer, "Check that the address gives the file in a browser.")


def from_exception(error: BaseException, host: str, by_proxy: bool) -> Failure:
    if isinstance(error, ssl.SSLCertVerificationError):
        return Failure(
            f"the certificate of {host} is not trusted ({error.verify_message.rstrip('.')})",
            "Check the address and this computer's clock. If your network has its own root "
            "certificate, name that file in SSL_CERT_FILE.",
        )
    if isinstance(error, ssl.SSLError):
        return Failure(
            f"no secure connection to {host} could be made ({error.reason or 'TLS error'})",
            "Check that the server offers https at this address.",
        )
    if isinstance(error, TimeoutError):
        return Failure(
            f"the connection to {host} timed out",
            "The server or the network is slow or down; try again later.",
        )
    if not isinstance(error, OSError) or isinstance(error, ConnectionResetError):
        return Failure("the connection closed early or its answer was garbled", "Try again.")
    reason = (error.strerror or str(error)).lower()
    if by_proxy:
        return Failure(
            f"the proxy did not connect to {host} ({reason})",
            "Check the address, and the proxy in HTTPS_PROXY, HTTP_PROXY or the system's settings.",
        )
    if isinstance(error, socket.gaierror):
        return Failure(
            f"the host {host} was not found",
            "Check its spelling, and that this computer is online.",
        )
    if isinstance(error, ConnectionRefusedError):
        return Failure(
            f"{host} refused the connection", "Check the port, and that the server is running."
        )
    return Failure(
        f"{host} is out of reach ({reason})",
        "Try again when online, or give a saved copy with --from FILE.",
    )
