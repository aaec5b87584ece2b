"""A league's own results for a season: bundled, cached or downloaded.

Only a checksum proves that a cached copy is current. Without one, the source is always asked
first, and the copy of a finished season stands in when that fails.
"""

import hashlib
import os
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, datetime
from pathlib import Path

from platformdirs import user_cache_path

from rankings.core.aliases import Aliases
from rankings.core.errors import RankingsError
from rankings.core.league import Download, League, filled
from rankings.core.read_options import ReadOptions
from rankings.core.seasons import season_years
from rankings.core.text import known_as
from rankings.ingest.addresses import without_secrets
from rankings.ingest.download import DownloadError, try_download
from rankings.ingest.download_failures import SAVE_A_COPY, Failure
from rankings.ingest.read import read_bytes, read_source
from rankings.ingest.reading import Reading

_NO_SUCH_SEASON = (
    "The source probably has no such season. Check --season, or give the results with --from FILE."
)
_WITHDRAWN = "The source has withdrawn the file. Give the results with --from FILE."
_ALTERED = Failure(
    "the file does not match its checksum",
    "It has changed since it was pinned. Give a copy that you trust with --from FILE.",
)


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
    mirrors = [_Mirror(entry, season) for entry in league.downloads if entry.serves(season)]
    if not mirrors:
        return []
    return [_read_mirrors(mirrors, f"{league.title} {season}", season, options, offline)]


@dataclass(frozen=True)
class _Mirror:
    """One address of a season, and the copy of it in the cache."""

    entry: Download
    season: str

    @property
    def address(self) -> str:
        return filled(self.entry.url, self.season)

    @property
    def checksum(self) -> str | None:
        return self.entry.sha256.get(self.season)

    @property
    def cache_file(self) -> Path:
        # A file of all seasons is kept once for each: the copy that was saved for a finished
        # season may hold only the start of the next.
        is_shared = self.address == self.entry.url and not self.checksum
        key = f"{self.address} {self.season}" if is_shared else self.address
        return user_cache_path("rankings") / hashlib.sha256(key.encode()).hexdigest()

    def accepts(self, content: bytes) -> bool:
        return not self.checksum or hashlib.sha256(content).hexdigest() == self.checksum

    def read(self, content: bytes, options: ReadOptions) -> Reading:
        own = self.entry.reading
        name = without_secrets(self.address)
        reading = read_bytes(content, name, self.address, own.overlaid(options))
        # These names count as typed, so a user's aliases and merges apply to them. An alias of
        # the user's for the source's own spelling comes first.
        names = Aliases(own.aliases).shown(
            team for team in reading.rows.teams if not known_as(team, list(options.aliases))
        )
        return replace(reading, rows=reading.rows.respelled(names))


@dataclass(frozen=True)
class _Copy:
    reading: Reading
    saved: datetime


def _read_mirrors(
    mirrors: list[_Mirror], what: str, season: str, options: ReadOptions, offline: bool
) -> Reading:
    finished = is_over(season, date.today())
    pinned = [mirror for mirror in mirrors if mirror.checksum]
    failures: dict[str, Failure] = {}
    unreadable: list[RankingsError] = []
    for mirror in mirrors:
        if mirror.checksum and (copy := _best_copy(pinned, options)):
            return copy.reading
        content = _fetch(mirror, offline)
        if isinstance(content, Failure):
            failures[mirror.address] = content
            continue
        try:
            reading = mirror.read(content, options)
        except RankingsError as error:
            unreadable.append(error)
            first_line = str(error).splitlines()[0].rstrip(".:")
            cause = f"the download cannot be read ({first_line})"
            failures[mirror.address] = Failure(cause, SAVE_A_COPY)
            continue
        if mirror.checksum or finished:
            return _keep_unless_poorer(mirror, content, reading, options)
        return reading

    causes = "; ".join(dict.fromkeys(failure.cause for failure in failures.values()))
    if finished and (copy := _best_copy(mirrors, options)):
        note = (
            f"Using the copy of {what} saved on {copy.saved:%Y-%m-%d}, "
            f"which may be out of date: {causes}."
        )
        return _with_note(copy.reading, note)
    if unreadable:
        raise unreadable[0]
    raise DownloadError(what, causes, _cures(failures))


def _fetch(mirror: _Mirror, offline: bool) -> bytes | Failure:
    result = try_download(mirror.address, offline)
    if isinstance(result, bytes):
        return result if mirror.accepts(result) else _ALTERED
    if not result.is_missing:
        return result
    return replace(result, cure=_WITHDRAWN if mirror.checksum else _NO_SUCH_SEASON)


def _cures(failures: dict[str, Failure]) -> str:
    cures = {failure.cure for failure in failures.values()}
    if len(cures) == 1:
        return cures.pop()
    lines = [
        f"  {without_secrets(address)}: {failure.cause}. {failure.cure}"
        for address, failure in failures.items()
    ]
    return "\n".join(["Any one of these addresses would do:", *lines])


def _best_copy(mirrors: list[_Mirror], options: ReadOptions) -> _Copy | None:
    """Of the cached copies that can be read, the newest of those with the most results."""
    copies = []
    for mirror in mirrors:
        try:
            content = mirror.cache_file.read_bytes()
            saved = datetime.fromtimestamp(mirror.cache_file.stat().st_mtime)
        except OSError:
            continue
        if mirror.checksum:
            # These are the right bytes, so an error in reading them is the user's to see.
            if mirror.accepts(content):
                copies.append(_Copy(mirror.read(content, options), saved))
        else:
            with suppress(RankingsError):
                copies.append(_Copy(mirror.read(content, options), saved))
    return max(copies, key=lambda copy: (_results(copy.reading), copy.saved), default=None)


def _keep_unless_poorer(
    mirror: _Mirror, content: bytes, reading: Reading, options: ReadOptions
) -> Reading:
    """A file that was cut short may still be readable, so it is known by its missing results."""
    copy = _best_copy([mirror], options)
    if copy and _results(reading) < _results(copy.reading):
        note = (
            f"The source now has fewer results ({_results(reading):,}) than the copy saved on "
            f"{copy.saved:%Y-%m-%d} ({_results(copy.reading):,}). To load that copy, add "
            f"--offline; if the source is right, delete {mirror.cache_file}."
        )
        return _with_note(reading, note)
    file = mirror.cache_file
    with suppress(OSError):  # a cache that cannot be written only costs another download
        file.parent.mkdir(parents=True, exist_ok=True)
        partial = file.with_suffix(f".{os.getpid()}")
        partial.write_bytes(content)
        partial.replace(file)
    return reading


def _results(reading: Reading) -> int:
    return int(reading.games.played.sum())


def _with_note(reading: Reading, note: str) -> Reading:
    return replace(reading, notes=[note, *reading.notes])
