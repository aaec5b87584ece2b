"""The pages that only a site has, and the names of a site's files."""

import hashlib
import re
from datetime import date
from typing import Any

from rankings.core.ranking import Standing
from rankings.core.text import name_key, unaccented
from rankings.report import formatting, teams, week_summary
from rankings.report.charts import rank_chart
from rankings.report.pages import period, render_template
from rankings.report.week import WeekReport


def team_file(team: str) -> str:
    """Safe on every file system; the hash keeps similar names apart."""
    slug = "-".join(re.findall("[a-z0-9]+", unaccented(name_key(team))))[:40].strip("-")
    digest = hashlib.sha256(team.encode()).hexdigest()[:8]
    return "-".join(filter(None, ["team", slug, digest])) + ".html"


def week_file(ending: date) -> str:
    return f"week-{ending}.html"


def team_page(row: Standing, games: list[dict[str, Any]], latest: WeekReport) -> str:
    assert latest.ending
    ranking = latest.ranking
    history = teams.team_weeks(row.team, latest.weeks)
    return render_template(
        "team.html",
        title=row.team,
        season=latest.title,
        period=period(latest),
        nouns=latest.nouns,
        dateline=week_summary.dateline(latest),
        navigation={"All weeks": "index.html", "Latest week": week_file(latest.ending)},
        team_file=team_file,
        summary=teams.team_summary(row, ranking),
        scale=formatting.scale(ranking),
        chart=rank_chart([row], ranking, latest.weeks),
        weeks=teams.weeks_grid(history, ranking) if history else None,
        games=teams.games_grid(games, latest.nouns),
        legend=teams.games_legend(games, latest.nouns),
    )


def index_page(latest: WeekReport, headlines: dict[date, str]) -> str:
    return render_template(
        "index.html",
        title=latest.title,
        nouns=latest.nouns,
        dateline=week_summary.dateline(latest),
        navigation=None,
        team_file=team_file,
        story=week_summary.story(latest),
        weeks=[(end, week_file(end), headlines[end]) for end in reversed(headlines)],
        teams=sorted(latest.extras, key=lambda team: unaccented(name_key(team))),
    )
