"""The weekly report for a forum or a chat."""

from rankings.core.ranking import Standing
from rankings.report import story, words
from rankings.report.document import Grid, Heading, Part, markdown, without_empty_columns
from rankings.report.forecasts import FORECAST_LEGEND
from rankings.report.ranking_table import sections
from rankings.report.week import WeekReport


def _table(report: WeekReport, members: list[Standing]) -> Grid:
    draws, rows = words.has_draws(report.ranking), []
    for row in members:
        extras = report.extras[row.team]
        rows.append(
            [
                str(row.rank),
                words.movement(row),
                row.team,
                words.record(row, draws),
                "" if extras.points is None else f"{extras.points:g}",
                words.number(row.ability),
                words.interval(row),
                words.span(row.rank_lower, row.rank_upper),
                words.percent(extras.share),
                words.percent(extras.schedule),
            ]
        )
    header = ["#", "±", "Team", words.record_header(draws), "Pts", "Ability"]
    header += [
        f"{words.level(report.ranking)} interval",
        "Plausible ranks",
        "Win share",
        "Schedule",
    ]
    return without_empty_columns(Grid(header, rows, [1, 2]))


def week_markdown(report: WeekReport) -> str:
    told = story.story(report)
    parts: list[Part] = [
        story.dateline(report),
        Heading(told.headline),
        *told.lines,
        *told.cautions,
    ]
    for heading, members in sections(report.ranking):
        parts += [Heading(heading or "The ranking"), _table(report, members)]
    parts.append(story.LEGEND)
    if report.results:
        parts += [Heading("This week’s results"), *story.results_grid(report.results)]
    if ahead := report.ahead:
        parts += [Heading("Next games"), ahead.games, FORECAST_LEGEND]
        if ahead.table:
            parts += [Heading("Projected table"), ahead.table, ahead.legend]
    parts += [Heading("Method"), story.method(report.ranking)]
    return markdown(report.title, [part for part in parts if part])
