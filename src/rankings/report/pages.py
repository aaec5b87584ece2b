"""The weekly report as a self-contained page."""

import base64
import hashlib
from functools import cache
from importlib.resources import files
from typing import Any

import jinja2

from rankings.core.seasons import WHOLE
from rankings.core.text import visible
from rankings.report import formatting, method, week_summary
from rankings.report.charts import RankHistory, rank_chart
from rankings.report.week import MOST_FEATURED, Featured, WeekReport
from rankings.report.week_sections import sections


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
    environment.globals.update(formatting=formatting, zip=zip)
    return environment


def render_template(template: str, **values: Any) -> str:
    return _templates().get_template(template).render(values) + "\n"


def period(report: WeekReport) -> str:
    return "time" if report.season == WHOLE else "the season"


@cache
def _script() -> dict[str, str]:
    """With the hash by which the page's policy allows this script and no other."""
    text = (files("rankings.report") / "templates" / "page.js").read_text(encoding="utf-8")
    digest = base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()
    return {"text": text, "hash": f"sha256-{digest}"}


def _charted(report: WeekReport) -> list[tuple[str, Featured]]:
    """The groups that have charts, each with a label if there are several."""
    if not report.shows_ranking:
        return []
    if report.league is None:
        is_alone = len(report.featured) == 1
        return [("" if is_alone else f"Group {g.rows[0].group}", g) for g in report.featured]
    division_of = {team: each.name for each in report.league.divisions for team in each.ranks}
    groups = [group for group in report.featured if group.rows[0].team in division_of]
    return [((division_of[g.rows[0].team] or "") if len(groups) > 1 else "", g) for g in groups]


def _pairings(report: WeekReport) -> list[dict[str, Any]]:
    """For the script: each pair's chances as the page writes them, in one string."""

    def written(chances: list[float]) -> str:
        return " ".join(formatting.percent(chance) for chance in chances if chance)

    return [
        {
            "teams": [visible(team) for team in group.teams],
            "chances": [
                list(map(written, row)) for row in group.chances.transpose(1, 2, 0).tolist()
            ],
        }
        for group in report.pairings
        if report.shows_ranking
    ]


def week_values(report: WeekReport) -> dict[str, Any]:
    """What week.html needs, but for `team_file`."""
    ranking, groups = report.ranking, _charted(report)
    rows = [row for _, group in groups for row in group.rows]
    is_cut_short = len(report.extras) > len(rows) >= MOST_FEATURED - 1
    return {
        "report": report,
        "nouns": report.nouns,
        "period": period(report),
        "title": report.title,
        "dateline": week_summary.dateline(report),
        "story": week_summary.story(report),
        "sections": sections(report),
        "groups": groups,
        "featured_note": f"The top {len(rows)} are shown." if is_cut_short else "",
        "chart": rank_chart(rows, RankHistory(ranking, report.weeks)) if ranking and rows else None,
        "pairings": _pairings(report),
        "method": method.method(report, ranking) if ranking and report.shows_ranking else "",
        "script": _script(),
    }


def week_page(report: WeekReport) -> str:
    """On its own, with no other page to link to."""
    return render_template("week.html", team_file=None, **week_values(report))
