"""Recognises the pages of a site from release 0.1, which have no stamp."""

import html
import re
from datetime import date

from rankings.library.site_stamp import Stamp
from rankings.report import formatting
from rankings.report.site_names import FRONT_PAGE, team_file, week_file

_BEGINNING = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; \
img-src data:">
<link rel="icon" href="data:,">
"""
_HEADER = re.compile(r"<header>\n<h1>(.*)</h1>\n<p>(.*)</p>")
_HEADLINE = re.compile(r'<section class="lead">\n<h2>(.*)</h2>')
_WEEK_LINK = re.compile(r'href="week-([0-9-]{10})\.html"')
_LINK_TO_INDEX = '<a href="index.html">All weeks</a>'  # which a report on its own lacks
_INDEX_BUTTON = ">Read the latest report</a>"
_WAY_OUT = re.compile(r'<body>\n(<nav aria-label="Site">.*</nav>\n)?')


def recognise(file: str, text: str) -> Stamp | None:
    """What the page's stamp would say. None unless it is such a page, under its own name."""
    header, lead = _HEADER.search(text), _HEADLINE.search(text)
    if not text.startswith(_BEGINNING) or not header:
        return None
    heading, dateline = map(html.unescape, header.groups())
    headline = html.unescape(lead[1]) if lead else ""
    if file == FRONT_PAGE and _INDEX_BUTTON in text:
        starts = min(_WEEK_LINK.findall(text), default="")
        return Stamp(file, "current", title=heading, starts=starts, headline=headline)
    if _LINK_TO_INDEX not in text:
        return None
    if file == team_file(heading):
        return Stamp(file, "team", title=dateline.rpartition(" · Week ending ")[0], team=heading)
    ending = _week_of(file)
    if ending and dateline.startswith(f"Week ending {formatting.long_date(ending)} "):
        day = str(ending)
        return Stamp(
            file, "week", title=heading, starts=day, week=day, updated=day, headline=headline
        )
    return None


def _week_of(file: str) -> date | None:
    try:
        ending = date.fromisoformat(file.removeprefix("week-").removesuffix(".html"))
    except ValueError:
        return None
    return ending if file == week_file(ending) else None


def with_link_to_seasons(index: str, seasons_file: str) -> str:
    """Every such page links to its index, so one link there leads out of the whole season."""
    link = f'<nav aria-label="Site"><a href="{seasons_file}">Seasons</a></nav>'
    return _WAY_OUT.sub(f"<body>\n{link}\n", index, count=1)
