"""Writes the site of a season into a folder, beside the seasons that are already there."""

from dataclasses import replace
from datetime import date
from pathlib import Path

from rankings.core.errors import RankingsError
from rankings.core.progress import announce, track
from rankings.core.text import name_key, unaccented
from rankings.library import site_shared
from rankings.library.season_by_weeks import PastWeek
from rankings.library.site_folder import SiteFolder
from rankings.library.site_stamp import Stamp
from rankings.library.site_successors import Successors
from rankings.library.site_teams import TeamFacts
from rankings.library.stored_season import StoredSeason
from rankings.library.week import through_week, week_report
from rankings.model.history import ONE_WEEK
from rankings.report import formatting, site_pages, week_summary
from rankings.report.site_names import FEED, FRONT_PAGE, SEASONS_PAGE, team_file, week_file
from rankings.report.site_pages import Link, Place, Site
from rankings.report.week import WeekReport

_SECONDS_PER_WEEK, _SECONDS_PER_ROW, _SECONDS_PER_TEAM = 0.1, 1e-4, 0.01  # for a page, roughly
_ROWS_OF_A_PAST_WEEK = 200  # or a tour's site would grow with its weeks times its players


def write_site(season: StoredSeason, out: Path, last_week: date | None) -> Path:
    """Returns the season's front page."""
    if not season.decided.dated[season.decided.ranked].all():
        raise RankingsError(
            "A site goes week by week, so every result needs a date. Use FILE.html."
        )
    return _SiteWriter(season, out, last_week).write()


class _SiteWriter:
    """Every address is settled first, so that a name in the way stops it before it writes."""

    def __init__(self, season: StoredSeason, out: Path, last_week: date | None) -> None:
        self.season, self.last_week = season, last_week
        self.weeks = {}
        if season.decided.ranked.any():
            self.season, _ = through_week(season, last_week)
            self.weeks = self.season.weeks or self.season.computed_weeks(in_full=True)
        days = season.games.day[season.games.dated]
        self.folder = folder = SiteFolder(out, season.subject, str(days.min()) if len(days) else "")
        self.week_files = {ending: folder.address(week_file(ending)) for ending in self.weeks}
        self.current_file = folder.own_address()
        self.weeks_file, self.teams_file = map(folder.own_address, ("weeks.html", "teams.html"))
        self.seasons_file = folder.shared_address(SEASONS_PAGE)
        self.successors = Successors(season)
        self.nouns = season.options.settings.nouns
        self.site = Site(
            title=season.subject.title,
            url=season.league.site_url,
            feed=folder.shared_address(FEED),
            menu=self._menu(),
            team_files={team: folder.address(team_file(team)) for team in season.games.teams},
        )

    def _menu(self) -> dict[str, str]:
        menu = {"Latest": self.current_file}
        if self.weeks:
            menu["All weeks"] = self.weeks_file
        menu[self.nouns.competitor.plural_heading] = self.teams_file
        return menu | {"Seasons": self.seasons_file}

    def write(self) -> Path:
        """A front page comes after the pages that it links to, and removals come last."""
        teams = len(self.site.team_files)
        announce("Weekly pages", len(self.weeks) * (_SECONDS_PER_WEEK + _SECONDS_PER_ROW * teams))
        current = self._write_weeks()
        announce("Team pages", _SECONDS_PER_TEAM * teams)
        self._write_teams(current)
        front_page = self._write_front_pages(current)
        self._retire_stale_pages()
        site_shared.write_seasons_and_feed(self.folder, self.site, self.seasons_file)
        return self.folder.path / front_page

    def _write_weeks(self) -> WeekReport:
        """Returns the latest report. The weeks go in order, as the forecaster learns them."""
        if not self.weeks:
            return week_report(self.season, self.last_week)
        endings, files, links = list(self.weeks), list(self.week_files.values()), []
        for at, ending in enumerate(track(endings, "Weekly pages")):
            is_last = ending == endings[-1]
            if is_last:
                report = week_report(self.season, self.last_week)
            else:
                report = week_report(PastWeek(self.season, self.weeks, ending), ending)
                report = replace(report, most_rows=_ROWS_OF_A_PAST_WEEK)
            place = Place(
                self.site,
                files[at],
                earlier=files[at - 1] if at else None,
                later=None if is_last else files[at + 1],
            )
            story = week_summary.story(report)
            dateline = f"{self.site.title}, week ending {formatting.long_date(ending)}."
            was_played = report.last_day and report.last_day > ending - ONE_WEEK
            stamp = replace(
                self.folder.stamp(place.file),
                kind="week",
                week=str(ending),
                updated=str(report.last_day if was_played else ending),
                headline=story.headline,
                summary=" ".join([dateline, *story.lines]),
            )
            self.folder.write(stamp, site_pages.week_page(place, report))
            links.append(Link(formatting.long_date(ending), place.file, story.headline))
        self._write_list(self.weeks_file, report, [("All weeks", links[::-1])])
        return report

    def _write_teams(self, current: WeekReport) -> None:
        facts = TeamFacts(self.season, current, self.weeks)
        dateline = week_summary.dateline(current)
        for team, file in track(list(self.site.team_files.items()), "Team pages"):
            text = site_pages.team_page(
                Place(self.site, file), facts.page(team), dateline, self.nouns
            )
            self.folder.write(self._team_stamp(file, team, team), text)

        division_of = {row.team: row.division for row in self.season.table}
        sections: dict[str | None, list[Link]] = {
            division: [] for division in (*self.season.competition.divisions, "Withdrawn")
        }
        for team in sorted(self.site.team_files, key=lambda team: unaccented(name_key(team))):
            link = Link(team, self.site.team_files[team])
            sections[division_of.get(team, "Withdrawn")].append(link)
        heading = self.nouns.competitor.plural_heading
        filled = [(division or heading, links) for division, links in sections.items() if links]
        self._write_list(self.teams_file, current, filled)

    def _write_list(
        self, file: str, current: WeekReport, sections: list[tuple[str, list[Link]]]
    ) -> None:
        page = site_pages.list_page(
            Place(self.site, file), week_summary.dateline(current), sections
        )
        self.folder.write(self.folder.stamp(file), page)

    def _write_front_pages(self, current: WeekReport) -> str:
        """The season's own, and the folder's if it falls to this season. Returns the last."""
        files = (
            [self.current_file, FRONT_PAGE] if self.folder.has_front_page else [self.current_file]
        )
        week_files = list(self.week_files.values())
        earlier = week_files[-2] if len(week_files) > 1 else None
        headline = week_summary.story(current).headline
        for file in files:
            place = Place(self.site, file, stands_for=self.current_file, earlier=earlier)
            stamp = replace(self.folder.stamp(file), kind="current", headline=headline)
            self.folder.write(stamp, site_pages.week_page(place, current))
        return files[-1]

    def _retire_stale_pages(self) -> None:
        for stale in self.folder.stale():
            if team := self.successors.of(stale):
                page = site_pages.moved_page(Place(self.site, stale.file), stale.team, team)
                self.folder.write(self._team_stamp(stale.file, stale.team, team), page)
            else:
                self.folder.remove(stale)

    def _team_stamp(self, file: str, name: str, team: str) -> Stamp:
        """For the page that `team` has, or once had, under `name`."""
        first_game = self.successors.first_games.get(team, "")
        return replace(self.folder.stamp(file), kind="team", team=name, first_game=first_game)
