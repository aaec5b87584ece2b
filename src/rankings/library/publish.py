"""Writes a week's report, or the site of a season."""

from collections.abc import Iterator
from datetime import date
from pathlib import Path

from rankings.core.errors import RankingsError
from rankings.core.progress import track
from rankings.core.ranking import standings
from rankings.library.output_file import write_file
from rankings.library.stored_season import StoredSeason
from rankings.library.week import through_week, week_report
from rankings.model.history import chances_beforehand, week_endings
from rankings.report import pages, site_pages, week_summary
from rankings.report.teams import team_games
from rankings.report.week_markdown import week_markdown

_WRITERS = {".html": pages.week_page, ".htm": pages.week_page, ".md": week_markdown}


def publish(season: StoredSeason, out: Path, week: date | None, all_weeks: bool) -> Path:
    """Returns the file to open."""
    write = _WRITERS.get(out.suffix.lower())
    if all_weeks == bool(write):
        raise RankingsError(
            "Give --out FILE.html or --out FILE.md for one week, or --out FOLDER --all-weeks."
        )
    if write:
        write_file(out, write(week_report(season, week)))
        return out
    for name, page in _site(season, week):
        write_file(out / name, page)
    return out / "index.html"


def _site(season: StoredSeason, last_week: date | None) -> Iterator[tuple[str, str]]:
    """Each page's file name and text. The index comes last, when all that it links to exists."""
    season, last = through_week(season, last_week)
    if last is None:
        raise RankingsError(
            "A site goes week by week, so every result needs a date. Use FILE.html."
        )
    # With no penalty, the history leaves out the weeks that have no finite ranking.
    endings = list(season.weeks) or week_endings(season.counted, season.options.last_weekday)
    headlines = {}
    for at, ending in enumerate(track(endings, "Weeks")):
        report = week_report(season, ending)
        links = {"← Previous week": site_pages.week_file(endings[at - 1])} if at else {}
        links["All weeks"] = "index.html"
        if ending < endings[-1]:
            links["Next week →"] = site_pages.week_file(endings[at + 1])
        headlines[ending] = week_summary.story(report).headline
        yield site_pages.week_file(ending), pages.week_page(report, links, site_pages.team_file)

    chances = chances_beforehand(season.decided, season.weeks)
    for row in track(standings(report.ranking), "Teams"):
        games = team_games(row.team, season.decided, chances)
        yield site_pages.team_file(row.team), site_pages.team_page(row, games, report)
    yield "index.html", site_pages.index_page(report, headlines)
