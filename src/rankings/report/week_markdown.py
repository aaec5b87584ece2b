"""The weekly report for a forum or a chat."""

from rankings.report import method, week_summary
from rankings.report.document import Heading, Part, markdown
from rankings.report.week import WeekReport
from rankings.report.week_sections import sections


def week_markdown(report: WeekReport) -> str:
    told = week_summary.story(report)
    parts: list[Part] = [week_summary.dateline(report), Heading(told.headline), *told.lines]
    parts += told.cautions
    for section in sections(report):
        if not any(table.caption for table in section.tables):
            parts.append(Heading(section.heading))
        for table in section.tables:
            if table.caption:
                parts.append(Heading(f"{section.heading}: {table.caption}"))
            if table.kind == "games":
                table = table.with_headings_as("Date")
            parts += [table.fold and f"{table.fold}:", table.grid()]
        parts += [*section.remarks, section.legend]
    if report.ranking and report.shows_ranking:
        parts += [Heading("Method"), method.method(report, report.ranking)]
    return markdown(report.title, [part for part in parts if part])
