import re
from pathlib import Path

from samples import AWKWARD, as_csv, season, unplayed

OVERFLOW = """() => [document.documentElement, ...document.querySelectorAll('.scroll')]
    .some(box => box.scrollWidth > box.clientWidth)"""


def test_the_page_and_the_site_in_a_browser(cli, browser, tmp_path):
    rows = season(AWKWARD)
    cli.load(as_csv(rows[:15] + unplayed(rows[15:])))
    cli("report --out single.html")
    cli("report --all-weeks --out site")
    cli("update --league premier-league --season 2014-15")
    cli("report --out football.html")
    files = sorted(Path("site").absolute().iterdir())
    assert len(files) == 1 + 5 + 6 and all(re.fullmatch(r"[a-z0-9-]+\.html", f.name) for f in files)

    page, trouble, requests = browser.new_page(), [], set()
    page.on("request", lambda request: requests.add(request.url))
    for event in ("console", "pageerror", "dialog", "requestfailed"):
        page.on(event, lambda what: trouble.append(what))
    alone = [(tmp_path / name).as_uri() for name in ("single.html", "football.html")]
    waiting, seen = [*alone, files[0].as_uri()], set()
    while waiting:
        if (address := waiting.pop()) in seen:
            continue
        seen.add(address)
        page.goto(address)
        waiting += page.eval_on_selector_all("a", "links => links.map(link => link.href)")
        assert page.locator("script, svg:not([aria-label], [aria-hidden], svg svg)").count() == 0
        if address.endswith(("single.html", "index.html")):
            assert all(name in page.inner_text("main") for name in AWKWARD)
        for width in (390, 1280):
            page.set_viewport_size({"width": width, "height": 800})
            assert not page.evaluate(OVERFLOW), (address, width)
    assert requests == seen == {*alone, *(file.as_uri() for file in files)}
    assert trouble == []


def test_a_site_leaves_out_weeks_without_a_finite_ranking(cli):
    flags = "--before 2015-09-01 --penalty 0 --draws half"
    cli(f"update --league premier-league --season 2015-16 {flags}")
    cli("report --all-weeks --out site")
    weeks = cli.sql("SELECT DISTINCT week_ending FROM weekly_rankings")
    assert 0 < len(weeks) < 4
    assert sorted(file.stem for file in Path("site").glob("week-*")) == [
        f"week-{w}" for (w,) in weeks
    ]
