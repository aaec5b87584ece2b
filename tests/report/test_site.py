"""What the pages of a site say."""

import re
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

import pytest
from samples import AWKWARD, TEAMS, season, unplayed
from site_reading import (
    SITE,
    files,
    load,
    main,
    page_of,
    publish,
    reachable,
    rows_of,
    source,
    words,
)

from rankings.forecast.forecaster import Forecaster
from rankings.model import history, table

pytestmark = pytest.mark.usefixtures("without_the_search")

ROWS = season()
HALFWAY = ROWS[:15] + unplayed(ROWS[15:])
ATOM = {"": "http://www.w3.org/2005/Atom"}


def configure(more=""):
    rules = "points = { win = 3, draw = 1 }\nzones = { title = [1, 1] }\ndraws = 'davidson'"
    Path("rankings.toml").write_text(f"[leagues.club]\n{rules}\n{more}")


def test_the_front_page_is_the_current_week(cli):
    load(cli, HALFWAY)
    assert publish(cli).split()[-1] == str(SITE / "index.html")
    assert main("index.html") == main("week-2025-10-05.html")


@pytest.mark.parametrize("flags", ["", "--scale elo"])
def test_a_past_week_is_the_report_of_that_week(cli, flags):
    configure()
    load(cli, HALFWAY[:6] + HALFWAY[9:])
    publish(cli, flags=flags)
    for ending in ("2025-09-14", "2025-09-28"):
        cli(f"report --week {ending} --out site/alone.html {flags}")
        in_site, alone = (words(main(name)) for name in (f"week-{ending}.html", "alone.html"))
        assert in_site.replace(" ", "") == alone.replace(" ", "")


def test_a_team_page_agrees_with_the_table_and_the_simulation(cli):
    configure()
    load(cli, HALFWAY)
    publish(cli)
    projected = {team["team"]: team for team in cli.json("simulate")["teams"]}
    for row in cli.json("standings")["teams"]:
        if row["team"].isascii():
            text = words(main(page_of(row["team"])))
            assert re.search(
                rf"{row['rank']}\w\w of 6 in the table, on {row['points']} point", text
            )
            assert f"Expected points {projected[row['team']]['expected']:.1f}" in text


def test_a_game_keeps_the_chances_that_it_had_as_a_fixture(cli):
    configure()
    load(cli, HALFWAY)
    publish(cli)
    game = cli.json("predict --days 7")["games"][0]
    chances = [f"{game[key]:.0%}" for key in ("p_home", "p_draw", "p_away")]
    pages = [page_of(game[side].replace("ü", "u")) for side in ("home", "away")]
    assert [rows_of(page, "Fixtures")[0][-3:] for page in pages] == [chances, chances[::-1]]

    load(cli, ROWS)
    publish(cli)
    played = [
        next(row for row in rows_of(page, "Results") if row[0] == "11 Oct" and other in row[1])
        for page, other in zip(pages, (game["away"], game["home"]), strict=True)
    ]
    assert [row[-3:] for row in played] == [chances, chances[::-1]]
    assert "Finished" in main(pages[0]) and "Fixtures" not in main(pages[0])


def test_before_the_first_result_there_are_the_fixtures(cli):
    load(cli, unplayed(ROWS))
    publish(cli)
    assert reachable() == files().keys()
    assert all(team in main("index.html") for team in TEAMS)
    assert len(rows_of(page_of("Esk"), "Fixtures")) == 10
    assert "%" not in words(main(page_of("Esk")))


def test_no_week_is_fitted_or_learned_again_for_each_page(cli, monkeypatch):
    load(cli, ROWS[:27] + unplayed(ROWS[27:]))
    learned, learn = Counter(), Forecaster.learn

    def counting(forecaster, results):
        learned[results.last_day] += 1
        return learn(forecaster, results)

    monkeypatch.setattr(Forecaster, "learn", counting)
    for module in ("rankings.library.refit", history.__name__, table.__name__):
        monkeypatch.setattr(f"{module}.rank_games", None)
    publish(cli)
    assert len(learned) == 9 and max(learned.values()) == 1


def entries():
    feed = ElementTree.parse(SITE / "feed.xml")
    return {
        entry.findtext("id", namespaces=ATOM): (
            entry.find("link", ATOM).get("href"),
            entry.findtext("title", namespaces=ATOM),
        )
        for entry in feed.findall("entry", ATOM)
    }


def test_the_feed_has_each_headline_under_a_lasting_id(cli):
    rows = season([f"{name} --> & \uffff" for name in AWKWARD])
    load(cli, rows[:12])
    publish(cli)
    at_first = entries()
    assert len(at_first) == 4
    for address, headline in at_first.values():
        assert headline.replace("\ufffd", "\uffff") in words(main(address))
    assert "og:url" not in source("index.html")

    Path("rankings.toml").write_text('[leagues.club]\nsite_url = "https://example.org/a"')
    load(cli, [[*rows[0][:3], 0, 9], *rows[1:15]])
    publish(cli)
    assert len(entries()) == 5 and list(entries())[1:] == list(at_first)
    assert next(iter(entries().values()))[0] == "https://example.org/a/week-2025-10-05.html"
    assert '"og:url" content="https://example.org/a/index.html"' in source("index.html")


def test_a_site_address_must_be_one(cli):
    Path("rankings.toml").write_text('[leagues.club]\nsite_url = "example.org"')
    assert "site_url must be an address like" in cli.error("leagues")


def test_a_site_leaves_out_weeks_without_a_finite_ranking(cli):
    flags = "--before 2015-09-01 --penalty 0 --draws half"
    cli(f"update --league premier-league --season 2015-16 {flags}")
    cli("report --all-weeks --out site")
    weeks = cli.sql("SELECT DISTINCT week_ending FROM weekly_rankings")
    assert 0 < len(weeks) < 4
    assert sorted(file.stem for file in SITE.glob("week-*")) == [f"week-{w}" for (w,) in weeks]


OVERFLOW = """() => [document.documentElement, ...document.querySelectorAll('.scroll')]
    .some(box => box.scrollWidth > box.clientWidth)"""


def test_every_link_in_a_browser(cli, browser):
    configure()
    rows = season(AWKWARD)
    load(cli, [*rows[:9], ["2025-09-21", "Tokyo", "a|b", 1, 0], *unplayed(rows[9:])])
    publish(cli)
    cli("merge Tokyo 東京")
    publish(cli)
    load(cli, unplayed(ROWS[:3]), league="cup")
    publish(cli, league="cup")
    assert all(re.fullmatch(r"[a-z0-9-]+\.(html|xml)", name) for name in files())

    page, trouble, requests = browser.new_page(), [], set()
    page.on("request", lambda request: requests.add(request.url))
    for event in ("console", "pageerror", "dialog", "requestfailed"):
        page.on(event, lambda what: trouble.append(what))
    addresses = {name: (SITE / name).absolute().as_uri() for name in files()}
    moved, feed = addresses.pop(page_of("Tokyo")), addresses.pop("feed.xml")
    waiting, seen = {addresses["index.html"]}, {feed}
    while waiting:
        seen.add(address := waiting.pop())
        page.goto(address)
        links = page.eval_on_selector_all("a", "links => links.map(a => a.href.split('#')[0])")
        waiting |= set(links) - seen
        assert (
            page.locator("main script, svg:not([aria-label], [aria-hidden], svg svg)").count() == 0
        )
        if address.endswith("index.html"):
            assert all(name in page.inner_text("main") for name in AWKWARD)
        for width in (390, 1280):
            page.set_viewport_size({"width": width, "height": 800})
            assert not page.evaluate(OVERFLOW), (address, width)
    assert requests == seen - {feed} == set(addresses.values())

    page.goto(moved, wait_until="commit")
    page.wait_for_url(lambda url: url in seen)
    assert page.inner_text("h1") == "東京"
    assert trouble == []
