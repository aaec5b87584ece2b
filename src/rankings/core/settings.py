"""The model options, declared once for the command line, config files and Python."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields, replace
from numbers import Integral, Real
from typing import Any

from rankings.core.errors import RankingsError
from rankings.core.nouns import Noun, Nouns, is_noun
from rankings.core.seasons import parse_day
from rankings.core.text import find_team, name_key, suggestion, tidy
from rankings.core.units import SCALES, Units

AVERAGE = "average"
NONE = "none"  # turns an option off again, as a flag or a config cannot say None
MOST_TEAMS_WITH_RANK_RANGES = 500
# No value can go by these names, since an export holds the values beside them.
_COLUMNS_OF_A_GAME = {"date", "time", "home", "away", "home_score", "away_score", "result"}
_COLUMNS_OF_A_GAME |= {"neutral", "forfeit", "season"}


@dataclass(frozen=True)
class _Rule:
    """The values that an option may have."""

    allows: Callable[[Any], bool]
    wanted: str  # completes "The setting NAME must be ..."
    convert: Callable[[Any], Any] = lambda value: value  # an allowed value to its proper type
    choices: tuple[str, ...] = ()


def _one_of(*choices: str) -> _Rule:
    return _Rule(lambda value: value in choices, "one of " + ", ".join(choices), choices=choices)


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


def _is_count(value: Any) -> bool:
    return _is_number(value) and isinstance(value, Integral) and int(value) >= 0


def _is_positive(value: Any) -> bool:
    return _is_number(value) and value > 0


def _day_text(value: Any) -> str:
    return parse_day(value).isoformat()


def _is_day(value: Any) -> bool:
    try:
        _day_text(value)
    except RankingsError:
        return False
    return True


def _or_none(rule: _Rule) -> _Rule:
    return _Rule(
        allows=lambda value: value == NONE or rule.allows(value),
        wanted=f"{rule.wanted}, or 'none'",
        convert=lambda value: None if value == NONE else rule.convert(value),
    )


def _reference_name(value: Any) -> str:
    return AVERAGE if value is None else str(value)


def _are_names(value: Any) -> bool:
    names = value if isinstance(value, list | tuple) else [value]
    return all(isinstance(name, str) and name_key(name) not in _COLUMNS_OF_A_GAME for name in names)


def _names(value: str | Sequence[str]) -> tuple[str, ...]:
    """Each once. An empty name is dropped, so that --adjust= means none."""
    names = [value] if isinstance(value, str) else value
    return tuple({name_key(name): tidy(name) for name in names if tidy(name)}.values())


_FLAG = _Rule(lambda value: isinstance(value, bool), "true or false")
_NOUN = _Rule(is_noun, "a short noun like 'player', or with its plural like 'person/people'")


def _option(*, default: Any, help: str, rule: _Rule, metavar: str = "") -> Any:
    """A field of Settings. One whose default is None also takes None and "auto"."""
    metadata = {"help": help, "rule": rule, "choices": rule.choices, "metavar": metavar}
    return field(default=default, metadata=metadata)


@dataclass(frozen=True)
class Settings:
    reference: str = _option(
        default=AVERAGE,
        help="The team whose ability is 0.",
        rule=_Rule(
            allows=lambda value: bool(_reference_name(value).strip()),
            wanted="a team's name or 'average'",
            convert=_reference_name,
        ),
        metavar="TEAM|average",
    )
    link: str = _option(
        default="logit",
        help="The curve that turns a difference in ability into a chance.",
        rule=_one_of("logit", "probit", "cloglog", "loglog", "cauchit"),
    )
    penalty: float = _option(
        default=0.5,
        help="How far abilities are pulled together; 0 is plain maximum likelihood.",
        rule=_Rule(
            allows=lambda value: _is_number(value) and value >= 0,
            wanted="a number, 0 or more",
            convert=float,
        ),
        metavar="A",
    )
    home_advantage: bool = _option(
        default=False, help="Allow for an advantage of playing at home.", rule=_FLAG
    )
    adjust: tuple[str, ...] = _option(
        default=(),
        help="Allow for a value in the file, such as rest or length. Repeatable.",
        rule=_Rule(
            allows=_are_names,
            wanted="the name of a column beside the sides, result and date, or a list of them",
            convert=_names,
        ),
        metavar="NAME",
    )
    draws: str = _option(
        default="half",
        help="Count a draw as half a win, or as an outcome of its own.",
        rule=_one_of("half", "davidson"),
    )
    half_life: float | None = _option(
        default=None,
        help="A game counts half as much for every DAYS of its age.",
        rule=_or_none(_Rule(_is_positive, "a number of days above 0", convert=float)),
        metavar="DAYS|none",
    )
    since: str | None = _option(
        default=None,
        help="Use only the games from this day on.",
        rule=_or_none(_Rule(_is_day, "a date like 2014-12-03", convert=_day_text)),
        metavar="DATE|none",
    )
    inactive_after: float | str | None = _option(
        default=None,
        help="List teams apart after so long without a game. Default: one half-life.",
        rule=_Rule(
            allows=lambda value: value == NONE or _is_positive(value),
            wanted="a number of days above 0, 'auto' or 'none'",
            convert=lambda value: NONE if value == NONE else float(value),
        ),
        metavar="DAYS|auto|none",
    )
    interval: str = _option(
        default="wald", help="The kind of interval.", rule=_one_of("wald", "quasi", "profile")
    )
    level: float = _option(
        default=0.95,
        help="The confidence level of intervals.",
        rule=_Rule(
            allows=lambda value: _is_number(value) and 0 < value < 1,
            wanted="between 0 and 1, such as 0.95",
            convert=float,
        ),
        metavar="LEVEL",
    )
    min_games: int | None = _option(
        default=None,
        help="Teams with fewer games are provisional. Default: auto.",
        rule=_Rule(allows=_is_count, wanted="a whole number, 0 or more, or 'auto'", convert=int),
        metavar="N|auto",
    )
    rank_ranges: bool | None = _option(
        default=None,
        help=f"Give plausible ranks. Default: up to {MOST_TEAMS_WITH_RANK_RANGES} teams.",
        rule=_FLAG,
    )
    method: str = _option(
        default="quasi-newton",
        help="The iteration: ours, or the paper's slower one.",
        rule=_one_of("quasi-newton", "repeated-ml"),
    )
    scale: str = _option(
        default="ability", help="Show abilities, or Elo-like ratings.", rule=_one_of(*SCALES)
    )
    competitor: str | None = _option(
        default=None,
        help="What to call a team, such as player. Default: by the file's layout.",
        rule=_NOUN,
        metavar="NOUN|auto",
    )
    contest: str | None = _option(
        default=None,
        help="What to call a game, such as match. Default: by the file's layout.",
        rule=_NOUN,
        metavar="NOUN|auto",
    )
    sides: str | None = _option(
        default=None,
        help="What to call the two sides. Default: by the file's layout.",
        rule=_one_of("home-away", "white-black", "auto"),
    )

    def __post_init__(self) -> None:
        for option in fields(self):
            object.__setattr__(self, option.name, checked(option.name, getattr(self, option.name)))
        if self.draws == "davidson":
            if self.link != "logit":
                raise _davidson_needs("the logit link")
            if self.penalty == 0:
                raise _davidson_needs("a penalty above 0")
            if self.method != "quasi-newton":
                raise _davidson_needs("the quasi-newton method")

    @classmethod
    def layered(cls, *layers: Mapping[str, Any]) -> "Settings":
        """Settings from mappings, of which a later one beats an earlier one."""
        return cls(
            **{name: checked(name, value) for layer in layers for name, value in layer.items()}
        )

    @property
    def days_to_inactive(self) -> float | None:
        """None if no team is ever inactive."""
        if isinstance(self.inactive_after, str):
            return None
        return self.inactive_after or self.half_life

    @property
    def units(self) -> Units:
        return SCALES[self.scale]

    @property
    def nouns(self) -> Nouns:
        return Nouns(
            competitor=Noun.of(self.competitor or "team"),
            contest=Noun.of(self.contest or "game"),
            colours=self.sides == "white-black",
        )

    def worded(self, suggested: Mapping[str, Any]) -> "Settings":
        """A copy with a file's suggestions for the nouns that are left open."""
        unset = {name: word for name, word in suggested.items() if getattr(self, name) is None}
        return replace(self, **unset)

    def to_dict(self) -> dict[str, Any]:
        return asdict(self) | {"adjust": list(self.adjust)}

    def with_reference_among(self, teams: Sequence[str]) -> "Settings":
        """A copy with the reference spelled in full. Raises RankingsError if it is no team."""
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
    rule: _Rule = option.metadata["rule"]
    if not rule.allows(value):
        raise RankingsError(f"The setting {name} must be {rule.wanted}, not {value!r}.")
    return rule.convert(value)


def _davidson_needs(cure: str) -> RankingsError:
    return RankingsError(f"Davidson's model for draws needs {cure}. Use that, or add --draws half.")
