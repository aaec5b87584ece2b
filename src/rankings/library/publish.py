"""Writes a week's report, or the site of a season."""

from datetime import date
from pathlib import Path

from rankings.core.errors import RankingsError
from rankings.library.output_file import write_file
from rankings.library.site import write_site
from rankings.library.stored_season import StoredSeason
from rankings.library.week import week_report
from rankings.report import pages
from rankings.report.week_markdown import week_markdown

_WRITERS = {".html": pages.week_page, ".htm": pages.week_page, ".md": week_markdown}


def publish(season: StoredSeason, out: Path, week: date | None, all_weeks: bool) -> Path:
    """Returns the file to open."""
    write = _WRITERS.get(out.suffix.lower())
    if all_weeks == bool(write):
        raise RankingsError(
            "Give --out FILE.html or --out FILE.md for one week, or --out FOLDER --all-weeks."
        )
    if write is None:
        return write_site(season, out, week)
    write_file(out, write(week_report(season, week)))
    return out
