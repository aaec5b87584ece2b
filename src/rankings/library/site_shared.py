"""The files about all the seasons of a folder. They are made from the stamps of its pages, so a
season needs to be in no database to stay on them."""

from dataclasses import replace

from rankings.core.text import listing
from rankings.library.site_folder import SiteFolder
from rankings.library.site_stamp import Stamp
from rankings.report import feed, site_pages
from rankings.report.site_names import FRONT_PAGE
from rankings.report.site_pages import Link, Place, Site


def write_seasons_and_feed(folder: SiteFolder, site: Site, seasons_file: str) -> None:
    seasons = folder.seasons()
    front = folder.ours.get(FRONT_PAGE, seasons[0])
    leagues = sorted({season.league_title for season in seasons} - {""})
    url = front.site_url or next((season.site_url for season in seasons if season.site_url), "")
    menu = {"Front page": front.file, "Seasons": seasons_file, "Feed": site.feed}
    whole_site = replace(site, title=listing(leagues), url=url, menu=menu)

    links = [Link(season.title, season.file, season.headline) for season in seasons]
    page = site_pages.list_page(
        Place(whole_site, seasons_file), "Every season", [("Seasons", links)]
    )
    folder.write(Stamp(seasons_file, "shared"), page)

    text = feed.atom_feed(
        identity=front.league or front.title,
        title=whole_site.title,
        page=url + front.file,
        address=url + site.feed,
        entries=[_entry(week, url) for week in folder.ours.values() if week.week and week.league],
    )
    folder.write(Stamp(site.feed, "shared"), text)
    if len(seasons) > 1:
        folder.link_old_front_page_to(seasons_file)


def _entry(week: Stamp, url: str) -> feed.Entry:
    return feed.Entry(
        identity=f"{week.league}\n{week.season}\n{week.week}",
        headline=week.headline,
        summary=week.summary,
        day=week.updated,
        address=url + week.file,
    )
