"""Seasons side by side, lasting addresses, and whose files are whose."""

import hashlib
import itertools
import random
import shutil
from datetime import date
from pathlib import Path

import pytest
from samples import TEAMS, season
from site_reading import SITE, files, header, load, page_of, publish, reachable, source

pytestmark = pytest.mark.usefixtures("without_the_search")

ROWS = season()[:9]
NEXT_YEAR = season(seed=2, start=date(2026, 9, 5))[:6]
SEASONS = {("club", "2025-26"): ROWS, ("club", "2026-27"): NEXT_YEAR, ("cup", "2025-26"): ROWS[:6]}

OLD_PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; \
img-src data:">
<link rel="icon" href="data:,">
</head>
<body>
{}<header>
<h1>{}</h1>
<p>{}</p>
</header>
<main>{}</main>
</body>
</html>
"""
OLD_MENU = '<nav aria-label="Site">\n<a href="index.html">All weeks</a>\n</nav>\n'


def write_old_site(teams=("Ashby",)):
    """The parts of a site from release 0.1 by which it is known."""
    SITE.mkdir()
    title, week = "club 2025-26", "Week ending 7 September 2025 · 3 games"
    button = '<a class="button" href="week-2025-09-07.html">Read the latest report</a>'
    pages = {
        "index.html": ("", title, week, button),
        "week-2025-09-07.html": (OLD_MENU, title, week, ""),
        "week-2025-08-31.html": (OLD_MENU, title, "Week ending 31 August 2025 · 1 game", ""),
    }
    for team in teams:
        name = f"team-{team.lower()}-{hashlib.sha256(team.encode()).hexdigest()[:8]}.html"
        pages[name] = OLD_MENU, team, f"{title} · {week}", ""
    for name, parts in pages.items():
        (SITE / name).write_text(OLD_PAGE.format(*parts), encoding="utf-8")


@pytest.mark.parametrize("order", list(itertools.permutations(SEASONS)))
def test_seasons_stand_side_by_side_in_any_order(cli, order):
    for key, rows in SEASONS.items():
        load(cli, rows, *key)
    meanings = {}
    for key in order:
        publish(cli, *key)
        for name in files().keys() - {"index.html", "seasons.html", "feed.xml"}:
            assert meanings.setdefault(name, header(name)) == header(name)
        assert meanings.keys() <= files().keys() == reachable()
    assert len(meanings) == (3 + 2 + 2) + 3 * (len(TEAMS) + 3)  # weeks; teams, lists and fronts
    assert header("index.html").startswith("cup" if order[0][0] == "cup" else "club 2026-27")
    assert all("seasons.html" in source(name) for name in meanings)

    before = files()
    for key in reversed(order):
        publish(cli, *key)
        assert files() == before


def test_a_season_stays_when_the_database_has_lost_it(cli):
    load(cli, ROWS)
    publish(cli)
    first = files().keys()
    Path("rankings.db").unlink()
    load(cli, NEXT_YEAR, season="2026-27")
    publish(cli, season="2026-27")
    assert first <= reachable()
    assert "week-2025-09-07.html" in source("feed.xml")


def test_a_merged_team_redirects_and_comes_back(cli):
    load(cli, [*ROWS, ["2025-09-27", "Ashbee", "Brill", 1, 0]])
    publish(cli)
    at_first = files()
    cli("merge Ashbee Ashby")
    for _ in range(2):
        publish(cli)
        assert f'content="0; url={page_of("Ashby")}"' in source(page_of("Ashbee"))
        assert files().keys() - reachable() == {page_of("Ashbee")}
    cli("unmerge Ashbee")
    publish(cli)
    assert files() == at_first


def test_a_team_that_is_respelled_in_the_sheet_redirects(cli):
    load(cli, ROWS)
    publish(cli)
    load(cli, [["Eskdale" if cell == "Esk" else cell for cell in row] for row in ROWS])
    publish(cli)
    assert f'content="0; url={page_of("Eskdale")}"' in source(page_of("Esk"))


@pytest.mark.parametrize("seed", range(3))
def test_after_any_edits_the_site_is_as_if_new(cli, seed):
    pick = random.Random(seed)
    rows = [*ROWS, ["2025-10-04", "Visitors", "Brill", 1, 0], ["2025-08-30", "Esk", "Guests", 1, 0]]
    load(cli, rows)
    publish(cli)
    for _ in range(2):
        rows.pop()
        rows.pop(pick.randrange(len(ROWS) - 2))
        load(cli, rows, flags="--replace")
        publish(cli)
        cli("report --all-weeks --out fresh")
        assert files() == files(Path("fresh"))
        shutil.rmtree("fresh")


def test_files_that_are_not_ours_are_never_touched(cli):
    load(cli, ROWS)
    cli("report --all-weeks --out elsewhere")
    elsewhere = files(Path("elsewhere"))
    ashby = next(name for name in elsewhere if name.startswith("team-ashby"))
    SITE.mkdir()
    for name in [
        "index.html",
        "seasons.html",
        "feed.xml",
        "week-2025-09-07.html",
        "team-x-0123abcd.html",
    ]:
        (SITE / name).write_bytes(b"mine \xff")
    shutil.copy("elsewhere/week-2025-09-14.html", SITE / "week-2020-01-05.html")
    cli("report --week 2025-09-14 --out site/week-2025-09-14.html")
    (SITE / ashby).symlink_to(Path("elsewhere", ashby).absolute())
    (SITE / "week-2025-09-21.html").mkdir()
    mine = files()

    for _ in range(2):
        front_page = Path(publish(cli).split()[-1]).name
        assert mine.items() <= files().items() and (SITE / ashby).is_symlink()
        assert reachable(front_page) == files().keys() - mine.keys()
    assert files(Path("elsewhere")) == elsewhere

    (SITE / front_page).write_text("mine too")
    before = files()
    assert front_page in cli.error("report --all-weeks --out site")
    assert files() == before


@pytest.mark.parametrize("claimed", ["../outside.html", 7])
def test_no_name_is_taken_from_the_text_of_a_file(cli, claimed):
    load(cli, ROWS)
    publish(cli)
    Path("outside.html").write_text("mine")
    changed = repr(claimed).replace("'", '"')
    text = source("week-2025-09-07.html").replace(
        '"file": "week-2025-09-07.html"', f'"file": {changed}'
    )
    (SITE / "kept.html").write_text(text, encoding="utf-8")
    publish(cli)
    assert changed in source("kept.html") and Path("outside.html").read_text() == "mine"


def test_a_site_of_the_first_release_is_taken_over(cli):
    write_old_site(("Ashby", "Ashbee", "Gone"))
    shutil.copy(SITE / "week-2025-09-07.html", SITE / "week-2020-01-05.html")
    ashby = page_of("Ashby")
    load(cli, [*ROWS, ["2025-09-27", "Ashbee", "Brill", 1, 0]])
    cli("merge Ashbee Ashby")
    publish(cli)
    assert {ashby, "week-2025-09-07.html"} <= reachable()
    assert files().keys() - reachable() == {page_of("Ashbee"), "week-2020-01-05.html"}
    assert f"url={ashby}" in source(page_of("Ashbee"))


@pytest.mark.parametrize(("league", "front"), [("club", "club 2026-27"), ("cup", "club 2025-26")])
def test_a_site_of_the_first_release_stays_beside_another_season(cli, league, front):
    write_old_site()
    old = files()
    del old["index.html"]
    load(cli, NEXT_YEAR, league, "2026-27")
    publish(cli, league, "2026-27")
    once = files()
    publish(cli, league, "2026-27")
    assert old.items() <= once.items() and files() == once
    assert header("index.html").startswith(front)
    assert {"week-2025-09-07.html", "week-2026-09-06.html"} <= reachable()
