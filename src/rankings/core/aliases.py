"""Which team a typed name stands for. Aliases and merges are only this mapping."""

from collections.abc import Iterable, Mapping

from rankings.core.text import name_key, tidy


class Aliases:
    def __init__(
        self, configured: Mapping[str, str], merged: Mapping[str, str] | None = None
    ) -> None:
        """Each maps a spelling to its team. The configuration beats a merge."""
        merged = merged or {}
        self.spellings = {**merged, **configured}
        self._teams = {name_key(alias): tidy(team) for alias, team in self.spellings.items()}
        self._merged = set(map(name_key, merged)) - set(map(name_key, configured))

    def steps(self, name: str) -> list[str]:
        """The name, then what each alias in turn makes of it."""
        steps, followed = [name], set()
        while self._teams and (key := name_key(steps[-1])) in self._teams and key not in followed:
            followed.add(key)
            steps.append(self._teams[key])
        return steps

    def meant(self, name: str) -> str:
        return self.steps(name)[-1]

    def is_merged(self, name: str) -> bool:
        return name_key(name) in self._merged

    def shown(self, typed: Iterable[str]) -> dict[str, str]:
        """The team that each name is shown as, where that is not the name itself."""
        if not self._teams:
            return {}
        meant = {name: self.meant(name) for name in typed}
        spelling = {name_key(team): team for team in meant.values()}
        # An alias may give the team in another case than the team's own rows do.
        for name, team in meant.items():
            if name_key(name) == name_key(team):
                spelling[name_key(team)] = team
        shown = {name: spelling[name_key(team)] for name, team in meant.items()}
        return {name: team for name, team in shown.items() if name != team}
