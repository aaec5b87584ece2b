"""The pages of a site: those of the weeks and the teams, and the lists that lead to them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from rankings.core.nouns import Nouns
from rankings.report.pages import render_template, week_values
from rankings.report.team_page import TeamPage
from rankings.report.week import WeekReport


@dataclass(frozen=True)
class Site:
    """What all the pages of one season link to."""

    title: str
    url: str  # of the folder; empty if it is not known
    feed: str
    menu: Mapping[str, str]  # label → file
    team_files: Mapping[str, str]


@dataclass(frozen=True)
class Place:
    """Where a page is in its site."""

    site: Site
    file: str
    stands_for: str = ""  # the entry of the menu that it is a copy of
    earlier: str | None = None
    later: str | None = None


@dataclass(frozen=True)
class Link:
    label: str
    file: str
    note: str = ""


def _render(template: str, place: Place, **values: Any) -> str:
    common = {"layout": "base.html", "place": place, "team_file": place.site.team_files.get}
    return render_template(template, **common | values)


def week_page(place: Place, report: WeekReport) -> str:
    return _render("site.html", place, layout="week.html", **week_values(report))


def team_page(place: Place, page: TeamPage, dateline: str, nouns: Nouns) -> str:
    return _render(
        "team.html",
        place,
        title=page.team,
        dateline=f"{place.site.title} · {dateline}",
        summary=page.summary,
        nouns=nouns,
        page=page,
    )


def list_page(place: Place, dateline: str, sections: Sequence[tuple[str, Sequence[Link]]]) -> str:
    """Each section is a heading and its links."""
    title = place.site.title
    return _render("site_list.html", place, title=title, dateline=dateline, sections=sections)


def moved_page(place: Place, former_name: str, team: str) -> str:
    site = place.site
    return _render(
        "site_moved.html",
        place,
        title=former_name,
        dateline=site.title,
        team=team,
        target=site.team_files[team],
    )
