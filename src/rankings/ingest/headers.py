"""What columns mean, from one table of header spellings."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from rankings.core.errors import RankingsError
from rankings.core.text import listing, name_key, suggestion, unaccented

# The ways to name a game's two sides; if a file has several, the first is used.
SIDES = (("home", "away"), ("first", "second"), ("team", "opponent"), ("winner", "loser"))

_SIDE_WORDS = {
    "home": "home homeneutral host hosts heim local domicile casa thuis white h",
    "away": "away visitor visitorneutral visiting visitors guest guests road gast auswarts "
    "visitante exterieur ospite trasferta uit black v a",
    "first": "left first 1 one a x p1",
    "second": "right second 2 two b y p2",
    "team": "team player club",
    "opponent": "opponent opp opposition versus vs",
    "winner": "winner winnertie winning won w sieger gewinner",
    "loser": "loser losertie losing lost l verlierer",
}
_WHO = "teamname team mannschaft player playername name club side model item option candidate"
_SCORE = "score goals points pts runs tore goles buts goal g"


def _joined(*parts: str) -> list[str]:
    """Each word of the first list with each of the second, in either order."""
    words, others = (part.split() for part in parts)
    return [key for word in words for other in others for key in (word + other, other + word)]


def _spellings() -> dict[str, list[str]]:
    """For each meaning, its headers in lower case without punctuation; the likeliest first."""
    table = {
        "date": "date gamedate matchdate tourneydate datetime utcdate dateutc gamedateest played "
        "playedon playedat dateplayed datum fecha data timestamp tstamp kickoff starttime "
        "createdat gameday when day",
        "time": "time kickofftime startet gametime",
        "year": "year",
        "month": "month",
        "season": "season seasonyear seasonname saison temporada stagione",
        "score": f"scoreft ft fulltime ftscore fulltimescore finalscore final scores {_SCORE}",
        "result": "result ftr fulltimeresult res outcome vote preference choice wl winloss won "
        "win homewin matchresult ergebnis resultado resultat risultato uitslag",
        "draws": "draws ties drawn tied draw tie winnertie",
        "count": "count times frequency freq n games wins votes",
        "neutral": "neutral neutralsite neutralvenue neutralground isneutral",
        "venue": "homeaway ha ishome venue location site gamelocation at",
        "status": "status matchstatus gamestatus state",
        "notes": "notes note comment comments remarks",
        "game": "gameid matchid game match",
        "matchup": "matchup",
        "home": "team1 team1name",
        "away": "team2 team2name",
        "first": "left",
        "second": "right",
        "team": "teamname playername",
        "home_score": "fthg scorefulltimehome",
        "away_score": "ftag scorefulltimeaway",
        "team_score": "gf goalsfor pointsfor pf",
        "opponent_score": "ga goalsagainst pointsagainst pa",
        "first_wins": "winnermodela",
        "second_wins": "winnermodelb",
        "team_wins": "wins",
        "opponent_wins": "losses",
    }
    spellings = {meaning: headers.split() for meaning, headers in table.items()}
    numbered = spellings["home"] + spellings["away"]
    for side, words in _SIDE_WORDS.items():
        whole = [word for word in words.split() if len(word) > 1 and word != "won"]
        named = _joined(words, _WHO) if side != "team" else []
        own = [key for key in named if key not in numbered]
        extended = " ".join([words, *_joined(words, "team player item model")])
        spellings.setdefault(side, []).extend([*own, *whole, *_joined(words, "id teamid")])
        spellings.setdefault(f"{side}_score", []).extend(_joined(extended, _SCORE))
        spellings.setdefault(f"{side}_wins", []).extend(_joined(extended, "wins win"))
    # A lone "a" is the first side beside "b", and nothing else.
    spellings["first"].append("a")
    spellings["second"].append("b")
    return spellings


_SPELLINGS = _spellings()
_MEANINGS: dict[str, list[tuple[str, int]]] = {}
for _meaning, _keys in _SPELLINGS.items():
    for _preference, _key in enumerate(_keys):
        _MEANINGS.setdefault(_key, []).append((_meaning, _preference))
# A file with no outcome is a list of fixtures only if no other column could be hiding one.
_NEVER_AN_OUTCOME = frozenset({"round", "matchday", "week", "stage", "group", "id", "referee"})
_SCORES_OF = {"home": "first", "away": "second", "first": "home", "second": "away"}


def header_key(cell: str) -> str:
    return re.sub(r"[\W_]+", "", unaccented(name_key(cell)))


def _keys_of(header: Sequence[str]) -> list[str]:
    """Undoes what pandas does to repeated and empty headers."""
    keys = []
    for cell in header:
        base, _, number = cell.rpartition(".")
        repeated = number.isdigit() and base in header
        keys.append("" if cell.startswith("Unnamed: ") else header_key(base if repeated else cell))
    # Without PA beside it, PF is not points for but personal fouls.
    return keys if "pa" in keys else ["fouls" if key == "pf" else key for key in keys]


def _chosen_column(header: Sequence[str], typed: str) -> int | None:
    for same in (str.strip, name_key, header_key):
        if found := [i for i, cell in enumerate(header) if same(cell) == same(typed) != ""]:
            return found[0]
    return int(typed) - 1 if typed.isdecimal() and 0 < int(typed) <= len(header) else None


@dataclass(frozen=True)
class Layout:
    sides: tuple[str, str]
    columns: dict[str, int]  # by meaning; the two sides' meanings are spelled first_… and second_…

    def describe(self, header: Sequence[str]) -> dict[str, str]:
        def spelled(meaning: str) -> str:
            return meaning.replace("first", self.sides[0]).replace("second", self.sides[1])

        return {spelled(m): header[i] or f"column {i + 1}" for m, i in self.columns.items()}


def _candidates(header: Sequence[str], chosen: Mapping[str, str]) -> dict[str, list[int]]:
    """For each meaning, the columns that have its likeliest spelling."""
    for meaning in chosen:
        if meaning not in _SPELLINGS:
            hint = suggestion(meaning, _SPELLINGS) or " Try home, away, score, winner or date."
            raise RankingsError(f"A column cannot mean '{meaning}'.{hint}")
    fixed = {meaning: _chosen_column(header, typed) for meaning, typed in chosen.items()}
    ranked: dict[str, dict[int, list[int]]] = {}
    keys = _keys_of(header)
    for index, key in enumerate(keys):
        for meaning, preference in _MEANINGS.get(key, ()):
            if meaning not in fixed and index not in fixed.values():
                ranked.setdefault(meaning, {}).setdefault(preference, []).append(index)
    found = {meaning: columns[min(columns)] for meaning, columns in ranked.items()}
    for sides in SIDES:
        # An id on one side and a name on the other would make two teams of each.
        by_id = [side for side in sides if side in found and keys[found[side][0]].endswith("id")]
        if len(by_id) == 1 and all(side in found for side in sides):
            del found[by_id[0]]
    return found | {meaning: [index] for meaning, index in fixed.items() if index is not None}


def resemblance(header: Sequence[str], chosen: Mapping[str, str]) -> int:
    """How many cells of a row mean something as headers."""
    return len({index for found in _candidates(header, chosen).values() for index in found})


def recognise(header: Sequence[str], chosen: Mapping[str, str]) -> Layout | None:
    """The layout of a header; `chosen` gives the user's own meanings. None if it has none."""
    found = _candidates(header, chosen)
    if any(typed and meaning not in found for meaning, typed in chosen.items()):
        return None
    by_choice = sorted(SIDES, key=lambda sides: sides[0] not in chosen or sides[1] not in chosen)
    for sides in by_choice:
        if all(side in found for side in sides):
            layout = _with_sides(sides, found, _keys_of(header))
            if layout:
                return layout
    if "team" in found and ("game" in found or "matchup" in found):
        return _with_sides(("team", "opponent"), found, _keys_of(header))
    return None


def _with_sides(
    sides: tuple[str, str], found: dict[str, list[int]], keys: list[str]
) -> Layout | None:
    places = dict(zip(("first", "second"), sides, strict=True))
    columns = {place: found[side][0] for place, side in places.items() if side in found}
    if any(len(found.get(side, ())) > 1 for side in sides):
        return None

    def claim(meaning: str, *candidates: str) -> None:
        free = [i for c in candidates for i in found.get(c, ()) if i not in columns.values()]
        if free:
            columns[meaning] = free[0]

    def claim_both(kind: str, *first_fallback: str) -> bool:
        """A column for each side, or none: one alone means something else."""
        for place, side in places.items():
            fallback = first_fallback if place == "first" else ()
            claim(f"{place}_{kind}", f"{side}_{kind}", f"{_SCORES_OF.get(side)}_{kind}", *fallback)
        needed = [f"{place}_{kind}" for place in places if place in columns]
        if all(meaning in columns for meaning in needed):
            return True
        for place in places:
            columns.pop(f"{place}_{kind}", None)
        return False

    if not claim_both("score", *(["score"] if sides[0] == "team" else [])) and "second" in columns:
        if len(found.get("score", ())) == 2:
            # Two columns of one name, such as PTS, are in the order of the teams.
            in_order = sorted(places, key=columns.__getitem__)
            columns |= {f"{p}_score": i for p, i in zip(in_order, found["score"], strict=True)}
        elif sides[0] != "winner" and claim_both("wins"):
            claim("draws", "draws")
        else:
            claim("score", "score")
    if sides[0] == "winner":
        if not columns.keys() & {"first_score", "score"}:
            claim("count", "count")
        claim("draws", "draws")
        claim("result", "result")
    elif "first_wins" not in columns:
        claim("result", "winner", "result")
        if "result" in columns and not columns.keys() & {"first_score", "score"}:
            claim("score", "result")
    for meaning in ("date", "time", "season", "neutral", "status", "notes"):
        claim(meaning, meaning)
    if "date" in columns and keys[columns["date"]] == "day":
        claim("year", "year")
        claim("month", "month")
    claim("venue", "venue", *(["home"] if sides[0] == "team" else []))
    if sides[0] == "team":
        claim("game", "game")
        claim("matchup", "matchup")
    if "venue" not in columns and "second" in columns:
        # sports-reference puts its @ in a column without a name, just before the second team.
        before = columns["second"] - 1
        if sides[0] in {"winner", "team"} and before >= 0 and not keys[before]:
            columns["venue"] = before

    has_outcome = columns.keys() & {"first_score", "first_wins", "score", "result"}
    others = {key for index, key in enumerate(keys) if index not in columns.values()}
    fixtures_only = "date" in columns and others <= _NEVER_AN_OUTCOME
    return Layout(sides, columns) if has_outcome or sides[0] == "winner" or fixtures_only else None


def unrecognised(name: str, header: Sequence[str], chosen: Mapping[str, str]) -> RankingsError:
    cells = [cell if len(cell) <= 40 else cell[:40] + "…" for cell in header if cell]
    columns = f"Its columns are: {listing(cells, most=40)}."
    for meaning, typed in chosen.items():
        if typed and _chosen_column(header, typed) is None:
            return RankingsError(f"{name} has no column '{typed}' to use as {meaning}. {columns}")
    found = _candidates(header, chosen)
    spare = [cell for i, cell in enumerate(header) if cell and [i] not in found.values()]
    example = spare[0][:40] if spare else "HEADER"
    example = f'"{example}"' if " " in example else example
    if any(all(len(found.get(side, ())) == 1 for side in sides) for sides in SIDES):
        missing, first, others = "the result", "home_score", "away_score, or score or result"
        if "home_score" in found:
            first, others = "away_score", ""
    else:
        missing, first, others = "the two sides", "home", "away, home_score, away_score and date"
    likewise = f", and likewise {others}" if others else ""
    return RankingsError(
        f"{name}: cannot tell which columns hold {missing}. {columns} "
        f"Name them like --column {first}={example}{likewise}."
    )
