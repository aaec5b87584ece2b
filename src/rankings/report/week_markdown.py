"""The weekly report for a forum or a chat."""

from rankings.core.ranking import Standing
from rankings.report import formatting, week_summary
from rankings.report.document import Grid, Heading, Part, markdown, without_empty_columns
from rankings.report.forecasts import FORECAST_LEGEND
from rankings.report.ranking_table import sections
from rankings.report.week import WeekReport


def _table(report: WeekReport, members: list[Standing]) -> Grid:
    draws, rows = formatting.has_draws(report.ranking), []
    for row in members:
        extras = report.extras[row.team]
        rows.append(
            [
                str(row.rank),
                formatting.movement(row),
                row.team,
                formatting.record(row, draws),
                "" if extras.points is None else f"{extras.points:g}",
                formatting.number(row.ability),
                formatting.interval(row),
                formatting.span(row.rank_lower, row.rank_upper),
                formatting.percent(extras.share),
                formatting.percent(extras.schedule),
            ]
        )
    header = ["#", "±", "Team", formatting.record_header(draws), "Pts", "Ability"]
    header += [
        f"{formatting.level(report.ranking)} interval",
        "Plausible ranks",
        "Win share",
        "Schedule",
    ]
    return without_empty_columns(Grid(header, rows, [1, 2]))


def week_markdown(report: WeekReport) -> str:
    told = week_summary.story(report)
    parts: list[Part] = [
        week_summary.dateline(report),
        Heading(told.headline),
        *told.lines,
        *told.cautions,
    ]
    for heading, members in sections(report.ranking):
        parts += [Heading(heading or "The ranking"), _table(report, members)]
    parts.append(week_summary.LEGEND)
    if report.results:
        parts += [Heading("This week’s results"), *week_summary.results_grid(report.results)]
    if ahead := report.ahead:
        parts += [Heading("Next games"), ahead.games, FORECAST_LEGEND]
        if ahead.table:
            parts += [Heading("Projected table"), ahead.table, ahead.legend]
    parts += [Heading("Method"), week_summary.method(report.ranking)]
    return markdown(report.title, [part for part in parts if part])
