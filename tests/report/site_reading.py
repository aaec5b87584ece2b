"""Reads a written site as a visitor would, sharing no code with the product."""

import html
import re
from pathlib import Path

from samples import as_csv

SITE = Path("site")


def load(cli, rows, league="club", season="2025-26", flags=""):
    name = f"{league}-{season}.csv"
    Path(name).write_text(as_csv(rows), encoding="utf-8")
    cli(f"update --league {league} --season {season} --from {name} {flags}")


def publish(cli, league="club", season="2025-26", flags=""):
    return cli(f"report --league {league} --season {season} --all-weeks --out site {flags}").output


def files(folder=SITE):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def source(name):
    return (SITE / name).read_text(encoding="utf-8")


def words(markup):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", markup)).split())


def header(name):
    return words(re.search(r"<header>.*?</header>", source(name), re.S)[0])


def main(name):
    return re.search(r"<main>.*</main>", source(name), re.S)[0]


def rows_of(name, label):
    table = re.search(rf'aria-label="{label}">.*?<tbody>(.*?)</tbody>', source(name), re.S)[1]
    return [
        [words(cell) for cell in re.findall(r"<t[hd][ >].*?</t[hd]>", row, re.S)]
        for row in table.split("</tr>")[:-1]
    ]


def page_of(team):
    (page,) = SITE.glob(f"team-{team.lower()}-????????.html")
    return page.name


def reachable(start="index.html"):
    """Fails on a link that leads nowhere."""
    seen, waiting = set(), {start}
    while waiting:
        seen.add(name := waiting.pop())
        if name.endswith(".html"):
            waiting |= set(re.findall(r'<a [^>]*href="([^"#]+)', source(name))) - seen
    return seen
