"""Numbers and records as every table and page writes them."""

import math
from datetime import date

from rankings.core.nouns import Nouns, capitalised
from rankings.core.ranking import Ranking, Standing, standings
from rankings.core.settings import AVERAGE
from rankings.core.table_rules import TableRow
from rankings.core.units import ABILITY, Units

_MONTHS = "January February March April May June July August September October November December"
_WEEKDAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday"

FORFEIT_LEGEND = "A forfeit counts for points, but not in the record or the ranking."


def number(value: float, digits: int = 2) -> str:
    if math.isnan(value):
        return "?"
    if math.isinf(value):
        return "+∞" if value > 0 else "−∞"
    return f"{round(value, digits) + 0.0:.{digits}f}"


def ability(value: float, units: Units) -> str:
    return number(units.shown(value), units.digits)


def gap(difference: float, units: Units) -> str:
    return number(units.step * difference, units.digits)


def last_played(row: Standing) -> str:
    return long_date(date.fromisoformat(row.last_played)) if row.last_played else ""


def percent(chance: float) -> str:
    """Never 0% or 100% for what is merely unlikely or likely."""
    if math.isnan(chance):
        return "–"
    if 0 < chance <= 0.005 or 0.995 <= chance < 1:
        return "<1%" if chance < 0.5 else ">99%"
    return f"{chance:.0%}"


def level(ranking: Ranking) -> str:
    return f"{100 * ranking.settings.level:g}%"


def long_date(day: date, *, year: bool = True) -> str:
    """In English whatever the locale, so that the same data gives the same bytes."""
    text = f"{day.day} {_MONTHS.split()[day.month - 1]}"
    return f"{text} {day.year}" if year else text


def short_date(day: date) -> str:
    return f"{day.day} {_MONTHS.split()[day.month - 1][:3]}"


def day_and_date(day: date) -> str:
    return f"{_WEEKDAYS.split()[day.weekday()]} {long_date(day, year=False)}"


def ordinal(number: int) -> str:
    endings = {1: "st", 2: "nd", 3: "rd"}
    return f"{number}{'th' if number % 100 in range(11, 14) else endings.get(number % 10, 'th')}"


def has_draws(ranking: Ranking) -> bool:
    return any(row.draws for row in standings(ranking))


def record_header(draws: bool) -> str:
    return "W–D–L" if draws else "W–L"


def record(row: Standing | TableRow, draws: bool) -> str:
    return f"{row.wins}–{row.draws}–{row.losses}" if draws else f"{row.wins}–{row.losses}"


def interval(row: Standing, units: Units) -> str:
    if row.se == 0:
        return "reference"
    if math.isnan(row.lower):
        return ""
    return f"{ability(row.lower, units)} to {ability(row.upper, units)}"


def span(low: float | None, high: float | None) -> str:
    return "" if low is None else f"{low:g}" if low == high else f"{low:g}–{high:g}"


def reversed_score(score: str) -> str:
    """2–1 as the other side sees it."""
    return "–".join(reversed(score.split("–")))


def side_names(nobody_home: bool, nouns: Nouns) -> tuple[str, str]:
    first, second = ("first", "second") if nobody_home else nouns.sides
    return capitalised(first), capitalised(second)


def movement(row: Standing) -> str:
    return "" if not row.movement else f"{'▲' if row.movement > 0 else '▼'}{abs(row.movement)}"


def scale(ranking: Ranking) -> str:
    """What an ability means."""
    settings = ranking.settings
    nouns, units = settings.nouns, settings.units
    zero = (
        f"the average {nouns.competitor.one}"
        if settings.reference == AVERAGE
        else settings.reference
    )
    if ranking.network.groups > 1:
        exception = "" if settings.reference == AVERAGE else f" (in its own group, {zero})"
        zero = f"each group's average{exception}"
    text = f"Ability is measured from {zero}."
    if units != ABILITY:
        text = f"Ratings put {zero} at {units.origin:g}."
    if settings.link == "logit":
        games = nouns.contest.many + (" that are not drawn" if ranking.draw else "")
        share = percent(1 / (1 + math.exp(-units.example_gap / units.step)))
        one = capitalised(nouns.competitor.with_article)
        text += f" {one} that is {units.example_gap} higher wins {share} of {games}."
    elif units != ABILITY:
        text += f" Under the {settings.link} link, gaps do not give Elo's chances."
    if settings.half_life:
        text += f" A result counts half as much for every {settings.half_life:,g} days of its age."
    if home := ranking.home_advantage:
        text += (
            f" {capitalised(nouns.with_advantage)} is worth {gap(home.estimate, units)} "
            f"(standard error {gap(home.se, units)})."
        )
    for name, effect in ranking.effects.items():
        text += (
            f" An edge of 1 in {name} is worth {units.step * effect.estimate:.3g} "
            f"(standard error {units.step * effect.se:.2g})."
        )
    return text
