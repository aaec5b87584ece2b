"""The pages in Chromium: the script, a phone's screen, and accessibility."""

import os
from pathlib import Path

import pytest
from report_reading import written
from samples import AWKWARD, as_csv, season, unplayed

pytestmark = pytest.mark.usefixtures("without_the_search")

ROWS = season(AWKWARD)
TABLE = "#table tbody tr"


@pytest.fixture
def league(cli):
    Path("rankings.toml").write_text(
        "[leagues.club]\npoints = { win = 3, draw = 1 }\n"
        "zones = { title = [1, 1], relegation = [-2, -1] }"
    )
    cli.load(as_csv([*ROWS[:21], *unplayed(ROWS[21:])]))
    written(cli)
    return Path("report.html").absolute().as_uri()


def names(page):
    return page.locator(f"{TABLE} .team").all_inner_texts()


def test_the_script_sorts_and_picks_and_asks_for_nothing(cli, league, browser):
    page, requests, trouble = browser.new_page(), [], []
    page.on("request", lambda request: requests.append(request.url))
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda what: trouble.append(what))
    page.goto(league)
    table = cli.json("standings")["teams"]
    assert names(page) == [row["team"] for row in table]

    page.locator("#table").get_by_role("button", name="Against", exact=True).click()
    assert names(page) == [row["team"] for row in sorted(table, key=lambda r: -r["conceded"])]
    page.locator("#table").get_by_role("button", name="#", exact=True).click()
    assert names(page) == [row["team"] for row in table]

    _, home, away, *_ = ROWS[0]
    page.select_option("#first-side", home)
    page.select_option("#second-side", away)
    (game,) = cli.json("predict", home, away)["games"]
    shown = f"{home} {game['p_home']:.0%} · draw {game['p_draw']:.0%} · {away} {game['p_away']:.0%}"
    assert page.inner_text("#picker [role=status]") == shown
    assert (requests, trouble) == ([league], [])


def test_the_page_is_whole_without_the_script(league, browser):
    texts = []
    for is_enabled in (True, False):
        page = browser.new_page(java_script_enabled=is_enabled)
        page.goto(league)
        assert page.is_visible("#picker") == is_enabled
        texts.append(["".join(text.split()) for text in page.locator("table").all_text_contents()])
    assert texts[0] == texts[1] and len(texts[0]) > 3


def test_a_phone_has_one_line_for_each_team_and_follows_dark_mode(cli, browser):
    cli("update --league premier-league --season 2015-16")
    written(cli)
    backgrounds = set()
    for scheme in ("light", "dark"):
        page = browser.new_page(viewport={"width": 390, "height": 800}, color_scheme=scheme)
        page.goto(Path("report.html").absolute().as_uri())
        heights = [row.bounding_box()["height"] for row in page.locator(TABLE).all()]
        assert len(heights) == 20 and max(heights) < 1.2 * min(heights)
        assert page.evaluate("document.documentElement.scrollWidth") == 390
        backgrounds.add(page.evaluate("getComputedStyle(document.body).backgroundColor"))
    assert len(backgrounds) == 2


@pytest.mark.skipif(
    not os.environ.get("RANKINGS_TEST_AXE"), reason="RANKINGS_TEST_AXE does not name axe.min.js"
)
@pytest.mark.parametrize(("width", "scheme"), [(390, "dark"), (1280, "light")])
def test_axe_finds_nothing_serious(cli, league, browser, width, scheme):
    cli("report --all-weeks --out site")
    Path("votes.csv").write_text("winner,loser\n" + "A,B\nB,C\nC,A\nA,C\n" * 3)
    cli("update --league votes --from votes.csv")
    cli("report --league votes --out votes.html")
    kinds = "index.html", "seasons.html", "team-*.html", "*-weeks.html"
    files = [Path("votes.html"), *(min(Path("site").glob(kind)) for kind in kinds)]
    axe = Path(os.environ["RANKINGS_TEST_AXE"]).read_text(encoding="utf-8")
    page = browser.new_page(viewport={"width": width, "height": 800}, color_scheme=scheme)
    for file in files:
        page.goto(file.absolute().as_uri())
        page.evaluate("document.querySelectorAll('details').forEach(part => part.open = true)")
        page.evaluate(axe)
        found = page.evaluate("axe.run()")
        assert found["passes"]
        serious = [v for v in found["violations"] if v["impact"] in ("serious", "critical")]
        assert [(v["id"], v["nodes"][0]["html"]) for v in serious] == [], file.name
