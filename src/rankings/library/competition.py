"""Applies a league's rules to a season's games."""

from collections.abc import Callable, Mapping, Sequence

from rankings.core.aliases import Aliases
from rankings.core.league import League
from rankings.core.record import Record
from rankings.core.text import name_key
from rankings.model.competition import Competition, competition_of
from rankings.store.rows import SeasonRow


def team_finder(
    league: League, teams: Sequence[str], shown_as: Mapping[str, str]
) -> Callable[[str], str | None]:
    """A name in the rules may be an alias, an abbreviation, or the name of another season."""
    by_key = {name_key(typed): shown for typed, shown in shown_as.items() if shown in teams}
    by_key |= {name_key(team): team for team in teams}
    aliases = Aliases(league.reading.aliases)
    synonyms = [set(map(name_key, names)) for names in league.same_teams]
    for short, team in league.abbreviations.items():
        same = next((names for names in synonyms if name_key(team) in names), None)
        if same is None:
            synonyms.append(same := {name_key(team)})
        same.add(name_key(short))

    def team_called(name: str) -> str | None:
        keys = [name_key(name), name_key(aliases.meant(name))]
        keys += [key for names in synonyms if keys[0] in names for key in sorted(names)]
        return next((by_key[key] for key in keys if key in by_key), None)

    return team_called


def competition(league: League, row: SeasonRow, record: Record) -> Competition:
    games = record.shown()
    team_called = team_finder(league, games.teams, record.names)
    in_file = row.options.get("divisions", {})
    return competition_of(games, league.rules_in(row.season), in_file, team_called)
