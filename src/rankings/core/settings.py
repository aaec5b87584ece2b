"""The model options, declared once for the command line, config files and Python."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from numbers import Integral, Real
from typing import Any

from rankings.core.errors import RankingsError
from rankings.core.text import find_team, name_key, suggestion

AVERAGE = "average"
MOST_TEAMS_WITH_RANK_RANGES = 500


def _option(default: Any, help: str, choices: tuple[str, ...] = (), metavar: str = "") -> Any:
    return field(default=default, metadata={"help": help, "choices": choices, "metavar": metavar})


@dataclass(frozen=True)
class Settings:
    reference: str = _option(AVERAGE, "The team whose ability is 0.", metavar="TEAM|average")
    link: str = _option(
        "logit",
        "The curve that turns a difference in ability into a chance.",
        ("logit", "probit", "cloglog", "loglog", "cauchit"),
    )
    penalty: float = _option(
        0.5, "How far abilities are pulled together; 0 is plain maximum likelihood.", metavar="A"
    )
    home_advantage: bool = _option(False, "Allow for an advantage of playing at home.")
    draws: str = _option(
        "half", "Count a draw as half a win, or as an outcome of its own.", ("half", "davidson")
    )
    interval: str = _option("wald", "The kind of interval.", ("wald", "quasi", "profile"))
    level: float = _option(0.95, "The confidence level of intervals.", metavar="LEVEL")
    min_games: int | None = _option(
        None, "Teams with fewer games are provisional. Default: auto.", metavar="N|auto"
    )
    rank_ranges: bool | None = _option(
        None, f"Give plausible ranks. Default: up to {MOST_TEAMS_WITH_RANK_RANGES} teams."
    )
    method: str = _option(
        "quasi-newton",
        "The iteration: ours, or the paper's slower one.",
        ("quasi-newton", "repeated-ml"),
    )

    def __post_init__(self) -> None:
        for option in fields(self):
            object.__setattr__(self, option.name, checked(option.name, getattr(self, option.name)))
        if self.draws == "davidson":
            for unsupported, cure in (
                (self.link != "logit", "the logit link"),
                (self.penalty == 0, "a penalty above 0"),
                (self.method != "quasi-newton", "the quasi-newton method"),
            ):
                if unsupported:
                    raise RankingsError(
                        f"Davidson's model for draws needs {cure}. Use that, or add --draws half."
                    )

    @classmethod
    def layered(cls, *layers: Mapping[str, Any]) -> "Settings":
        """Settings from mappings, of which a later one beats an earlier one."""
        return cls(
            **{name: checked(name, value) for layer in layers for name, value in layer.items()}
        )

    def with_reference_among(self, teams: Sequence[str]) -> "Settings":
        """With the reference spelled in full. Raises RankingsError if there is no such team."""
        if self.reference == AVERAGE:
            return self
        if name_key(self.reference) == AVERAGE:
            return replace(self, reference=AVERAGE)
        return replace(self, reference=find_team(self.reference, teams))


OPTIONS = {option.name: option for option in fields(Settings)}


def checked(name: str, value: Any) -> Any:
    """An option's value in its proper type. Raises RankingsError if it is not allowed."""
    if name not in OPTIONS:
        raise RankingsError(f"There is no setting {name!r}.{suggestion(name, OPTIONS)}")
    option = OPTIONS[name]
    if option.default is None and (value is None or value == "auto"):
        return None
    number = isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)
    if choices := option.metadata["choices"]:
        allowed, expected = value in choices, "one of " + ", ".join(choices)
    elif name == "reference":
        value = AVERAGE if value is None else str(value)
        number = False
        allowed, expected = bool(value.strip()), "a team's name or 'average'"
    elif name == "penalty":
        allowed, expected = number and value >= 0, "a number, 0 or more"
    elif name == "level":
        allowed, expected = number and 0 < value < 1, "between 0 and 1, such as 0.95"
    elif name == "min_games":
        allowed = number and isinstance(value, Integral) and int(value) >= 0
        expected = "a whole number, 0 or more, or 'auto'"
    else:
        allowed, expected = isinstance(value, bool), "true or false"
    if not allowed:
        raise RankingsError(f"The setting {name} must be {expected}, not {value!r}.")
    if number:
        return int(value) if name == "min_games" else float(value)
    return value
