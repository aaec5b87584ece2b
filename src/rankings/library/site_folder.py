"""The folder of a site: which files are ours, and the address that each page gets.

An address stays with the season that first had it. Every name that is written or removed is
either made here or listed by the folder itself; none is taken from the text of a file.
"""

import os
from dataclasses import replace
from pathlib import Path

from rankings.core.errors import RankingsError
from rankings.core.seasons import season_title, season_years
from rankings.core.text import name_key
from rankings.library import unstamped_site
from rankings.library.output_file import write_file
from rankings.library.site_stamp import Stamp, read_stamp, stamped
from rankings.report.site_names import FRONT_PAGE, season_prefix
from rankings.report.subject import Subject

_LARGEST_PAGE = 200_000_000  # bytes; a larger file is not read
_UNDATED = "9999"  # a season without a date yet comes after all that have one


class SiteFolder:
    """As one season sees it."""

    def __init__(self, path: Path, subject: Subject, starts: str) -> None:
        self.path, self._subject = path, subject
        self.ours = _our_files(path)
        self._written: set[str] = set()
        # What the stamps of all this season's pages have in common.
        self._season = Stamp(
            file="",
            kind="list",
            league=name_key(subject.league.name),
            season=name_key(subject.season),
            title=subject.title,
            league_title=subject.league.title,
            starts=starts,
            site_url=subject.league.site_url,
        )
        self._prefix = season_prefix(self._season.league, self._season.season)

    def address(self, plain: str) -> str:
        """The plain name, unless another season or the user has it, or had it when we came."""
        prefixed = f"{self._prefix}-{plain}"
        if not self._is_this_seasons(prefixed) and self._is_free(plain):
            return plain
        return self.own_address(plain)

    def own_address(self, ending: str = "") -> str:
        """A name that no other season can want."""
        name = f"{self._prefix}-{ending}" if ending else f"{self._prefix}.html"
        if not self._is_free(name):
            raise self._in_the_way(name)
        return name

    def shared_address(self, plain: str) -> str:
        """For a file about all the seasons."""
        names = plain, f"rankings-{plain}"
        usable = [name for name in names if name in self.ours]
        usable += [name for name in names if not os.path.lexists(self.path / name)]
        if not usable:
            raise self._in_the_way(names[-1])
        return usable[0]

    def _in_the_way(self, name: str) -> RankingsError:
        return RankingsError(
            f"The site needs the name {self.path / name}, but that file is not one of its pages. "
            "Move it away, or choose another folder."
        )

    def _is_free(self, name: str) -> bool:
        return self._is_this_seasons(name) or not os.path.lexists(self.path / name)

    def _is_this_seasons(self, name: str) -> bool:
        stamp, subject = self.ours.get(name), self._subject
        if stamp is None or stamp.kind == "shared":
            return False
        if stamp.league:
            return (stamp.league, stamp.season) == (self._season.league, self._season.season)
        return stamp.title in (subject.title, season_title(subject.league.name, subject.season))

    @property
    def has_front_page(self) -> bool:
        """index.html stays with its league, and passes to a later season."""
        if self._is_free(FRONT_PAGE):
            return True
        front = self.ours.get(FRONT_PAGE)
        if front is None or not self._is_this_leagues(front):
            return False
        return in_order_of_time(front) < in_order_of_time(self._season)

    def _is_this_leagues(self, stamp: Stamp) -> bool:
        if stamp.league:
            return stamp.league == self._season.league
        league = self._subject.league
        before_season, _, season = stamp.title.rpartition(" ")
        # "Kent League Cup" is no season of the "Kent League", unless seasons have such names.
        is_named_alike = bool(season_years(season)) == bool(season_years(self._subject.season))
        return before_season in (league.title, league.name) and is_named_alike

    def stamp(self, file: str) -> Stamp:
        return replace(self._season, file=file)

    def write(self, stamp: Stamp, text: str) -> None:
        write_file(self.path / stamp.file, stamped(text, stamp))
        self.ours[stamp.file] = stamp
        self._written.add(stamp.file)

    def stale(self) -> list[Stamp]:
        """This season's pages that this run has not written."""
        return [
            stamp
            for name, stamp in self.ours.items()
            if name not in self._written and self._is_this_seasons(name)
        ]

    def remove(self, stamp: Stamp) -> None:
        try:
            (self.path / stamp.file).unlink(missing_ok=True)
        except OSError as error:
            raise RankingsError(
                f"Cannot remove {self.path / stamp.file}: {error.strerror}."
            ) from None
        del self.ours[stamp.file]

    def link_old_front_page_to(self, seasons_file: str) -> None:
        """If the front page is still one of release 0.1, it needs a way to the other seasons."""
        front, path = self.ours.get(FRONT_PAGE), self.path / FRONT_PAGE
        if front and not front.league:
            write_file(path, unstamped_site.with_link_to_seasons(_text(path), seasons_file))

    def seasons(self) -> list[Stamp]:
        """The page to open for each season, the latest season first."""
        pages = [self.ours[name] for name in sorted(self.ours)]
        fronts = [page for page in pages if page.kind == "current" and page.file != FRONT_PAGE]
        last_weeks = {page.title: page for page in pages if page.week and not page.league}
        return sorted([*fronts, *last_weeks.values()], key=in_order_of_time, reverse=True)


def in_order_of_time(stamp: Stamp) -> tuple[str, str]:
    return stamp.starts or _UNDATED, stamp.title


def _our_files(folder: Path) -> dict[str, Stamp]:
    try:
        paths = sorted(folder.iterdir()) if folder.exists() else []
    except OSError as error:
        raise RankingsError(f"Cannot write a site to {folder}: {error.strerror}.") from None
    ours = {}
    for path in paths:
        if path.suffix in (".html", ".xml"):
            text = _text(path)
            if stamp := read_stamp(path.name, text) or unstamped_site.recognise(path.name, text):
                ours[path.name] = stamp
    return ours


def _text(path: Path) -> str:
    """Empty for what cannot be a page of ours, such as a link, which may lead anywhere."""
    try:
        if path.is_symlink() or not path.is_file() or path.stat().st_size > _LARGEST_PAGE:
            return ""
        return path.read_text(encoding="utf-8")
    except (OSError, UnicodeDecodeError):
        return ""
