"""The names of a site's files. They are safe on every file system, and never change."""

import hashlib
import re
from datetime import date

from rankings.core.text import name_key, unaccented

FRONT_PAGE, SEASONS_PAGE, FEED = "index.html", "seasons.html", "feed.xml"
_LONGEST_SLUG = 40


def _slug_and_hash(name: str, identity: str) -> str:
    """The hash keeps similar names apart."""
    words = re.findall("[a-z0-9]+", unaccented(name_key(name)))
    slug = "-".join(words)[:_LONGEST_SLUG].strip("-")
    digest = hashlib.sha256(identity.encode()).hexdigest()[:8]
    return f"{slug}-{digest}" if slug else digest


def team_file(team: str) -> str:
    return f"team-{_slug_and_hash(team, team)}.html"


def week_file(ending: date) -> str:
    return f"week-{ending}.html"


def season_prefix(league: str, season: str) -> str:
    """What the names of a season's files begin with, where the plain name will not do."""
    return "season-" + _slug_and_hash(f"{league} {season}", f"{league}\n{season}")
