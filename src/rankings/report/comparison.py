"""Two teams side by side."""

from dataclasses import asdict
from typing import Any

import numpy as np

from rankings.core.games import Games
from rankings.core.nouns import TEAM, Nouns
from rankings.core.ranking import Comparison, Ranking
from rankings.core.text import listing
from rankings.core.units import ABILITY
from rankings.glm.links import SYMMETRIC_LINKS
from rankings.report import formatting
from rankings.report.document import Document, Grid, Heading, Part, without_empty_columns
from rankings.report.subject import Subject
from rankings.report.teams import game_record

_LEVEL = 0.005  # a smaller difference is printed as 0.00
_NUMBERS = ("difference", "se", "lower", "upper", "statistic", "p_value")
_OUTCOMES = ("win", "draw", "loss")
_VENUES = {"home": "at home", "away": "away", "neutral": "on neutral ground"}
_COLOURS = {"home": "with white", "away": "with black", "neutral": "with either"}
_ORDERS = {"home": "listed first", "away": "listed second", "neutral": "in either order"}


def not_comparable(first: str, second: str, nouns: Nouns) -> str:
    return (
        f"{first} and {second} are in different groups: no chain of {nouns.contest.many} "
        "connects them, so they have no common scale and cannot be compared until one does."
    )


def _verdict(comparison: Comparison, ranking: Ranking) -> str:
    ahead, behind = comparison.first, comparison.second
    if comparison.difference < 0:
        ahead, behind = behind, ahead
    if comparison.p_value < 1 - ranking.settings.level:
        return f"The results show that {ahead} is stronger than {behind}."
    if abs(comparison.difference) < _LEVEL:
        return "The two are level."
    which = "that it" if ranking.settings.nouns.competitor == TEAM else "which of the two"
    return f"{ahead} is ahead, but the results so far do not show {which} is the stronger."


def _test(comparison: Comparison, ranking: Ranking) -> str:
    number, units = formatting.number, ranking.settings.units
    difference, lower, upper = (
        formatting.gap(x, units)
        for x in (comparison.difference, comparison.lower, comparison.upper)
    )
    p_value = "< 0.001" if comparison.p_value < 0.001 else f"= {comparison.p_value:.3f}"
    is_significant = comparison.p_value < 1 - ranking.settings.level
    disagreement = ""
    if is_significant == (comparison.lower <= 0 <= comparison.upper):
        disagreement = " The two disagree on a close call like this; the test is the more accurate."
    return (
        f"Difference in {units.name}: {difference}, {formatting.level(ranking)} "
        f"interval {lower} to {upper}. "
        "Penalized likelihood-ratio test of no difference: "
        f"statistic {number(comparison.statistic)}, p {p_value}.{disagreement}"
    )


def _chances(comparison: Comparison, ranking: Ranking, results: Games) -> list[Part]:
    """A row for each venue that makes a difference, and what the figures are."""
    link, remarks = ranking.settings.link, []
    venues = _COLOURS if ranking.settings.nouns.colours else _VENUES
    if ranking.home_advantage:
        labels = venues
    elif link in SYMMETRIC_LINKS:
        labels = {"neutral": f"against {comparison.second}"}
    else:
        labels = _ORDERS if results.neutral.all() else venues
        remarks.append(f"Under {link}, being listed first changes the chance.")

    if ranking.effects:
        remarks.append(
            f"Here neither side has an edge in {listing(list(ranking.effects), last='or')}."
        )
    if ranking.draw:
        columns = {"Win": "win", "Draw": "draw", "Loss": "loss"}
    elif formatting.has_draws(ranking):
        columns = {"Expected share": "win"}
        drawn = formatting.percent(float((results.outcome == 0).mean()))
        remarks.append(
            f"The share counts a draw as half a win, and {drawn} of all the results are draws. "
            "For the chance of each outcome, update with --draws davidson."
        )
    else:
        columns = {"Win": "win", "Loss": "loss"}
    rows = [
        [label, *(formatting.percent(comparison.chances[venue][key]) for key in columns.values())]
        for venue, label in labels.items()
    ]
    return [Grid([comparison.first, *columns], rows), *remarks]


def _their_games(results: Games, met: list[int], nouns: Nouns) -> list[Part]:
    if not met:
        return ["They have not played each other."]
    rows = [
        [
            results.date_text(row) or "",
            results.teams[results.home[row]],
            results.result_text(row),
            results.teams[results.away[row]],
        ]
        for row in met
    ]
    first, second = formatting.side_names(bool(results.neutral[met].all()), nouns)
    result = "Score" if results.scored[met].all() else "Result"
    grid = Grid(["Date", first, result, second], rows, [0, 1, 3])
    return [Heading(f"Their {nouns.contest.many}"), without_empty_columns(grid)]


def compare_document(
    first: str,
    second: str,
    comparison: Comparison | None,
    ranking: Ranking,
    results: Games,
    season: Subject,
) -> Document:
    codes = [results.teams.index(first), results.teams.index(second)]
    met = np.flatnonzero(np.isin(results.home, codes) & np.isin(results.away, codes)).tolist()
    nouns, units = ranking.settings.nouns, ranking.settings.units
    parts: list[Part] = [not_comparable(first, second, nouns)]
    found: dict[str, Any] = {}
    if comparison:
        parts = [_verdict(comparison, ranking), _test(comparison, ranking)]
        parts += _chances(comparison, ranking, results)
        found = asdict(comparison)
    parts += _their_games(results, met, nouns)

    record = {"first": first, "second": second, "comparable": comparison is not None}
    record |= {name: found.get(name) for name in _NUMBERS}
    if units != ABILITY:
        for name in ("difference", "se", "lower", "upper"):
            record[f"rating_{name}"] = units.step * found[name] if found else None
    games = [game_record(results, row) for row in met]
    data = season.about | record | {"chances": found.get("chances"), "games": games}
    for venue in _VENUES:
        for outcome in _OUTCOMES:
            record[f"{venue}_{outcome}"] = found["chances"][venue][outcome] if found else None
    return Document(f"{first} and {second}, {season.title}", parts, data, [record])
