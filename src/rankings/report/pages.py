"""The weekly report as a self-contained page, and all weeks as a static site."""

import hashlib
import math
import re
from collections.abc import Iterator
from datetime import date
from functools import cache
from typing import Any

import jinja2
import numpy as np

from rankings.core.arrays import Floats
from rankings.core.errors import RankingsError
from rankings.core.progress import track
from rankings.core.ranking import standings
from rankings.core.text import name_key, unaccented, visible
from rankings.library.season import Season
from rankings.model.history import chances_beforehand, week_endings
from rankings.model.quasi import quasi_errors_of
from rankings.model.strength import shares
from rankings.model.table import z_value
from rankings.report import story, teams, words
from rankings.report.charts import Scale, rank_chart
from rankings.report.forecasts import FORECAST_LEGEND
from rankings.report.ranking_table import sections
from rankings.report.week import MOST_FEATURED, WeekReport, through_week, week_report

_ROWS_IN_VIEW = 50


@cache
def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("rankings.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: visible(value) if type(value) is str else value,
    )
    environment.globals.update(words=words, finite=math.isfinite, zip=zip)
    return environment


def _render(template: str, **values: Any) -> str:
    return _templates().get_template(template).render(values) + "\n"


def team_file(team: str) -> str:
    """Safe on every file system; the hash keeps similar names apart."""
    slug = "-".join(re.findall("[a-z0-9]+", unaccented(name_key(team))))[:40].strip("-")
    digest = hashlib.sha256(team.encode()).hexdigest()[:8]
    return "-".join(filter(None, ["team", slug, digest])) + ".html"


def week_file(ending: date) -> str:
    return f"week-{ending}.html"


def _tables(report: WeekReport) -> list[dict[str, Any]]:
    """The top of the ranking, then the rest folded away, each with its own scale."""
    parts: tuple[list[Any], list[Any]] = ([], [])
    room = _ROWS_IN_VIEW if len(report.extras) > 1.2 * _ROWS_IN_VIEW else len(report.extras)
    for heading, rows in sections(report.ranking):
        for part, members in zip(parts, (rows[:room], rows[room:]), strict=True):
            part += [(heading, members)] if members else []
        room = max(0, room - len(rows))
    return [
        {
            "sections": part,
            "count": sum(len(rows) for _, rows in part),
            "scale": Scale.around(x for _, rows in part for r in rows for x in (r.lower, r.upper)),
        }
        for part in parts
        if part
    ]


def _comparison_errors(report: WeekReport) -> tuple[list[Floats], float | None]:
    """Quasi standard errors and their worst error. After very few games they fit badly, or
    leave a team no interval at all; then the errors are measured from the average instead."""
    quasi = [quasi_errors_of(group.covariance) for group in report.featured]
    if all(error < 0.25 and se.min() > 0.05 * se.max() for se, error in quasi):
        return [se for se, _ in quasi], max((error for _, error in quasi), default=0)
    covariances = [group.covariance for group in report.featured]
    return [np.sqrt(c.diagonal() - 2 * c.mean(axis=0) + c.mean()) for c in covariances], None


def _groups(report: WeekReport, errors: list[Floats]) -> list[dict[str, Any]]:
    groups, z = [], z_value(report.ranking.settings.level)
    for featured, se in zip(report.featured, errors, strict=True):
        ability, reach = np.array([row.ability for row in featured.rows]), z * se
        groups.append(
            {
                "label": f"Group {featured.rows[0].group}" * (report.ranking.network.groups > 1),
                "rows": featured.rows,
                "reach": reach.tolist(),
                "scale": Scale.around([*(ability - reach), *(ability + reach)]),
                "shares": shares(report.ranking, ability, ability).tolist(),
            }
        )
    return groups


def week_page(report: WeekReport, navigation: dict[str, str] | None = None) -> str:
    """With `navigation`, the page is part of a site, and links to its other pages."""
    rows = [row for group in report.featured for row in group.rows]
    errors, quasi_error = _comparison_errors(report)
    return _render(
        "week.html",
        report=report,
        title=report.title,
        dateline=story.dateline(report),
        navigation=navigation,
        team_file=team_file if navigation else None,
        story=story.story(report),
        tables=_tables(report),
        legend=story.LEGEND,
        groups=_groups(report, errors),
        featured_note=f"The top {len(rows)} are shown."
        * (len(report.extras) > len(rows) >= MOST_FEATURED - 1),
        quasi_error=quasi_error,
        chart=rank_chart(rows, report.ranking, report.weeks),
        results=story.results_grid(report.results) if report.results else None,
        forecast_legend=FORECAST_LEGEND,
        method=story.method(report.ranking),
    )


def site(season: Season, last_week: date | None) -> Iterator[tuple[str, str]]:
    """Each page's file name and text. The index comes last, when all that it links to exists."""
    season, last = through_week(season, last_week)
    if last is None:
        raise RankingsError(
            "A site goes week by week, so every result needs a date. Use FILE.html."
        )
    # With no penalty, the history leaves out the weeks that have no finite ranking.
    endings = list(season.weeks) or week_endings(season.results, season.options.last_weekday)
    headlines = {}
    for at, ending in enumerate(track(endings, "Weeks")):
        report = week_report(season, ending)
        links = {"← Previous week": week_file(endings[at - 1])} if at else {}
        links["All weeks"] = "index.html"
        if ending < endings[-1]:
            links["Next week →"] = week_file(endings[at + 1])
        headlines[ending] = story.story(report).headline
        yield week_file(ending), week_page(report, links)

    ranking, results, weeks = season.ranking, season.results, season.weeks
    links = {"All weeks": "index.html", "Latest week": week_file(endings[-1])}
    shared = {"dateline": story.dateline(report), "team_file": team_file}
    chances = chances_beforehand(season.decided, weeks)
    for row in track(standings(ranking), "Teams"):
        history = teams.team_weeks(row.team, weeks)
        games = teams.team_games(row.team, season.decided, chances)
        page = _render(
            "team.html",
            title=row.team,
            season=season.title,
            navigation=links,
            summary=teams.team_summary(row, ranking),
            scale=words.scale(ranking),
            chart=rank_chart([row], ranking, weeks),
            weeks=teams.weeks_grid(history, ranking) if history else None,
            games=teams.games_grid(games),
            legend=teams.games_legend(games),
            **shared,
        )
        yield team_file(row.team), page
    yield (
        "index.html",
        _render(
            "index.html",
            title=season.title,
            navigation=None,
            story=story.story(report),
            weeks=[(end, week_file(end), headlines[end]) for end in reversed(endings)],
            teams=sorted(results.teams, key=lambda team: unaccented(name_key(team))),
            **shared,
        ),
    )
