"""Who is who from one season to the next."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from rankings.core.arrays import Bools, Floats, Ints
from rankings.core.text import name_key


@dataclass(frozen=True)
class Roster:
    """An entry for each team of one season."""

    predecessor: Ints  # its place among last season's teams, or −1
    identity: Ints  # its number in the whole league, which it keeps through seasons away
    has_moved: Bools | None = None  # to a division that its last one never played

    def with_room(self, by_identity: Floats, fill: float = 0.0) -> Floats:
        """The same values, followed by `fill` for each team that is new to the league."""
        missing = max(int(self.identity.max(initial=-1)) + 1 - len(by_identity), 0)
        return np.concatenate([by_identity, np.full(missing, fill)])


def rosters(
    seasons: Sequence[Sequence[str]], former_names: Sequence[Mapping[str, str]]
) -> list[Roster]:
    """From each season's teams, oldest first, and their names in the season before."""
    found = []
    place: dict[str, int] = {}
    last_name: list[str] = []  # by identity
    last_identities: list[int] = []
    for teams, former_name in zip(seasons, former_names, strict=True):
        places = [place[former_name[team]] if team in former_name else -1 for team in teams]
        staying = {last_identities[old] for old in places if old >= 0}
        away = {name_key(name): n for n, name in enumerate(last_name) if n not in staying}
        identities = []
        for team, old in zip(teams, places, strict=True):
            identity = last_identities[old] if old >= 0 else away.pop(name_key(team), None)
            if identity is None:
                identity = len(last_name)
                last_name.append(team)
            last_name[identity] = team
            identities.append(identity)
        found.append(Roster(np.array(places, dtype=np.intp), np.array(identities, dtype=np.intp)))
        place, last_identities = {team: index for index, team in enumerate(teams)}, identities
    return found
