"""An address as it is sent to a server, and as it is shown to people."""

import re
from urllib.parse import quote, unquote, urlsplit, urlunsplit

# A typed password may hold a bare / or #, so it is told from a port by not being a number.
_LOGIN = re.compile(r"^([^/]*//)(?:[^/:?#\[]*:(?!\d+[/?#]).*|[^/?#]*)@", re.DOTALL)
_SECRET_PARAMETER = re.compile(
    r"(?i)([?&][\w.-]*(?:password|passwd|pass|pwd|token|key|secret|signature|sig|auth)=)[^&]*"
)
_STRAY_PERCENT = re.compile(r"%(?![0-9A-Fa-f]{2})")
_SENT_AS_TYPED = "%/:?@!$&'()*+,;=[]"


def has_login(address: str) -> bool:
    return bool(_LOGIN.match(address))


def without_secrets(address: str) -> str:
    return _SECRET_PARAMETER.sub(r"\1***", _LOGIN.sub(r"\1***@", address))


def escaped(address: str) -> str:
    """The address in ASCII, with its own escapes kept. Raises ValueError for a bad host or port."""
    parts = urlsplit(address.strip())
    host = _ascii_host(unquote(parts.hostname or ""))
    if parts.port is not None:
        host = f"{host}:{parts.port}"
    return urlunsplit((parts.scheme, host, _quoted(parts.path), _quoted(parts.query), ""))


def _ascii_host(host: str) -> str:
    if not host.isascii():
        # Python's own codec follows an older standard, which turns fußball into fussball.
        import idna

        return idna.encode(host, uts46=True).decode("ascii")
    if re.fullmatch(r"[\w.-]+", host):
        return host
    if ":" in host and re.fullmatch(r"[0-9a-f:.]+", host):
        return f"[{host}]"
    raise ValueError("not a host name")


def _quoted(text: str) -> str:
    return quote(_STRAY_PERCENT.sub("%25", text), _SENT_AS_TYPED, errors="surrogateescape")
