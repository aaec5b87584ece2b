"""The last line of each file of a site, by which a later run knows the file as its own."""

import json
from dataclasses import asdict, dataclass
from typing import Literal

_OPENING, _CLOSING = "<!-- Written by rankings: ", " -->"

# "current" is a season's front page, and "shared" a file about all the seasons of a folder.
Kind = Literal["current", "week", "team", "list", "shared"]


@dataclass(frozen=True)
class Stamp:
    file: str  # so that a copy which the user keeps under another name is not ours
    kind: Kind
    league: str = ""  # the league and the season as keys; empty for a page of release 0.1
    season: str = ""
    title: str = ""  # of the season
    league_title: str = ""
    starts: str = ""  # the season's first day, if it is known
    team: str = ""
    first_game: str = ""  # by which the team is found again under a new name
    week: str = ""  # its last day
    updated: str = ""
    headline: str = ""
    summary: str = ""
    site_url: str = ""


def stamped(text: str, stamp: Stamp) -> str:
    facts = json.dumps({key: value for key, value in asdict(stamp).items() if value})
    # Within a comment, no name may look like markup, and XML allows no two hyphens.
    for risky, escaped in (("<", "\\u003c"), (">", "\\u003e"), ("--", "\\u002d\\u002d")):
        facts = facts.replace(risky, escaped)
    return f"{text.rstrip()}\n{_OPENING}{facts}{_CLOSING}\n"


def read_stamp(file: str, text: str) -> Stamp | None:
    """None unless the text was written as `file`."""
    _, opening, rest = text.rpartition(_OPENING)
    if not opening:
        return None
    try:
        stamp = Stamp(**json.loads(rest.partition(_CLOSING)[0]))
    except (ValueError, TypeError, RecursionError):
        return None
    is_sound = all(isinstance(value, str) for value in vars(stamp).values())
    return stamp if is_sound and stamp.file == file else None
