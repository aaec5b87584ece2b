"""The weekly report as a self-contained page."""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import jinja2
import numpy as np

from rankings.core.seasons import WHOLE
from rankings.core.text import visible
from rankings.report import formatting, method, week_summary
from rankings.report.charts import Scale, rank_chart
from rankings.report.forecasts import forecast_legend
from rankings.report.ranking_table import sections
from rankings.report.week import MOST_FEATURED, WeekReport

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
    environment.globals.update(formatting=formatting, finite=math.isfinite, zip=zip)
    return environment


def render_template(template: str, **values: Any) -> str:
    return _templates().get_template(template).render(values) + "\n"


def period(report: WeekReport) -> str:
    return "time" if report.ranking.season == WHOLE else "the season"


def _tables(report: WeekReport) -> list[dict[str, Any]]:
    """The top of the ranking, then the rest folded away, each with its own scale."""
    parts: tuple[list[Any], list[Any]] = ([], [])
    units = report.ranking.settings.units
    room = _ROWS_IN_VIEW if len(report.extras) > 1.2 * _ROWS_IN_VIEW else len(report.extras)
    for heading, rows in sections(report.ranking):
        for part, members in zip(parts, (rows[:room], rows[room:]), strict=True):
            part += [(heading, members)] if members else []
        room = max(0, room - len(rows))
    return [
        {
            "sections": part,
            "count": sum(len(rows) for _, rows in part),
            "scale": Scale.around(
                (x for _, rows in part for r in rows for x in (r.lower, r.upper)), units
            ),
        }
        for part in parts
        if part
    ]


def _groups(report: WeekReport) -> list[dict[str, Any]]:
    groups = []
    for featured in report.featured:
        ability, reach = np.array([row.ability for row in featured.rows]), featured.reach
        is_labelled = report.ranking.network.groups > 1
        groups.append(
            {
                "label": f"Group {featured.rows[0].group}" if is_labelled else "",
                "rows": featured.rows,
                "reach": reach.tolist(),
                "scale": Scale.around(
                    [*(ability - reach), *(ability + reach)], report.ranking.settings.units
                ),
                "shares": featured.shares.tolist(),
            }
        )
    return groups


def week_page(
    report: WeekReport,
    navigation: dict[str, str] | None = None,
    team_file: Callable[[str], str] | None = None,
) -> str:
    """With `navigation`, the page is part of a site, and links to its other pages."""
    rows = [row for group in report.featured for row in group.rows]
    is_cut_short = len(report.extras) > len(rows) >= MOST_FEATURED - 1
    return render_template(
        "week.html",
        report=report,
        nouns=report.nouns,
        period=period(report),
        units=report.ranking.settings.units,
        title=report.title,
        dateline=week_summary.dateline(report),
        navigation=navigation,
        team_file=team_file,
        story=week_summary.story(report),
        tables=_tables(report),
        legend=method.legend(report),
        groups=_groups(report),
        featured_note=f"The top {len(rows)} are shown." if is_cut_short else "",
        quasi_error=report.quasi_error,
        chart=rank_chart(rows, report.ranking, report.weeks),
        results=week_summary.results_grid(report) if report.results else None,
        forecast_legend=forecast_legend(report.has_venues),
        method=method.method(report),
    )
