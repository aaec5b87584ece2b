"""The weekly report for a forum or a chat."""

from rankings.core.ranking import Standing
from rankings.report import formatting, method, week_summary
from rankings.report.document import Grid, Heading, Part, markdown, without_empty_columns
from rankings.report.forecasts import forecast_legend
from rankings.report.ranking_table import sections
from rankings.report.week import WeekReport


def _table(report: WeekReport, members: list[Standing]) -> Grid:
    draws, rows = formatting.has_draws(report.ranking), []
    nouns, units = report.nouns, report.ranking.settings.units
    for row in members:
        extras = report.extras[row.team]
        rows.append(
            [
                str(row.rank),
                formatting.movement(row),
                row.team,
                formatting.record(row, draws),
                "" if extras.points is None else f"{extras.points:g}",
                formatting.ability(row.ability, units),
                formatting.interval(row, units),
                formatting.span(row.rank_lower, row.rank_upper),
                formatting.percent(extras.share),
                formatting.percent(extras.schedule),
                (row.last_played or "") if row.inactive else "",
            ]
        )
    header = [
        "#",
        "±",
        nouns.competitor.heading,
        formatting.record_header(draws),
        "Pts",
        units.heading,
    ]
    header += [
        f"{formatting.level(report.ranking)} interval",
        "Plausible ranks",
        "Win share",
        report.opposition,
        f"Last {nouns.contest.one}",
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
    parts.append(method.legend(report))
    if report.results:
        parts += [Heading("This week’s results"), *week_summary.results_grid(report)]
    if ahead := report.ahead:
        parts += [
            Heading(f"Next {report.nouns.contest.many}"),
            ahead.games,
            forecast_legend(report.has_venues),
        ]
        if ahead.table:
            parts += [Heading("Projected table"), ahead.table, ahead.legend]
    parts += [Heading("Method"), method.method(report)]
    return markdown(report.title, [part for part in parts if part])
