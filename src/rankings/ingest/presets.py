"""A league's own results for a season: bundled, cached or downloaded."""

import hashlib
import os
from contextlib import suppress
from datetime import date
from pathlib import Path

from platformdirs import user_cache_path

from rankings.core.config import League, filled
from rankings.core.read_options import ReadOptions
from rankings.core.seasons import season_years
from rankings.ingest.download import DownloadError, download
from rankings.ingest.read import Reading, read_bytes, read_source


def is_over(season: str, on: date) -> bool:
    years = season_years(season)
    if years is None:
        return False
    first, last = years
    return on > (date(last, 8, 31) if first < last else date(last + 1, 2, 28))


def read_league(league: League, season: str, options: ReadOptions, offline: bool) -> list[Reading]:
    """Nothing if the league has no source for this season. Raises DownloadError."""
    if league.sources:
        return [read_source(filled(source, season), options, offline) for source in league.sources]
    if bundled := league.bundled.get(season):
        name = f"bundled {league.name} {season}"
        return [read_bytes(bundled.read_bytes(), name, name, options)]
    copies = [
        (filled(copy.url, season), copy.sha256.get(season))
        for copy in league.downloads
        if copy.serves(season)
    ]
    for address, checksum in copies:
        if content := _cached(address, checksum, season):
            return [read_bytes(content, address, address, options)]
    causes = []
    for address, checksum in copies:
        try:
            content = download(address, offline)
        except DownloadError as failure:
            causes.append(failure.cause)
            continue
        if checksum and hashlib.sha256(content).hexdigest() != checksum:
            causes.append("the file does not match its checksum")
            continue
        reading = read_bytes(content, address, address, options)
        if checksum or is_over(season, date.today()):
            _keep(address, content)
        return [reading]
    if causes:
        raise DownloadError(f"{league.title} {season}", "; ".join(dict.fromkeys(causes)))
    return []


def _cache_file(address: str) -> Path:
    return user_cache_path("rankings") / hashlib.sha256(address.encode()).hexdigest()


def _cached(address: str, checksum: str | None, season: str) -> bytes | None:
    """A copy that cannot be out of date: it is pinned, or the season is over."""
    try:
        content = _cache_file(address).read_bytes()
    except OSError:
        return None
    if checksum:
        return content if hashlib.sha256(content).hexdigest() == checksum else None
    return content if is_over(season, date.today()) else None


def _keep(address: str, content: bytes) -> None:
    file = _cache_file(address)
    with suppress(OSError):  # a cache that cannot be written only costs another download
        file.parent.mkdir(parents=True, exist_ok=True)
        partial = file.with_suffix(f".{os.getpid()}")
        partial.write_bytes(content)
        partial.replace(file)
