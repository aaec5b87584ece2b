"""One team, or two side by side."""

import math
from collections.abc import Mapping
from dataclasses import asdict
from datetime import date
from typing import Any

import numpy as np

from rankings.core.arrays import Floats
from rankings.core.games import Games
from rankings.core.ranking import Ranking, Standing, by_team, standings
from rankings.glm.links import SYMMETRIC_LINKS
from rankings.model.compare import Comparison
from rankings.report import words
from rankings.report.document import Document, Grid, Heading, Part, without_empty_columns


def game_record(games: Games, row: int) -> dict[str, Any]:
    scores = float(games.home_score[row]), float(games.away_score[row])
    home_score, away_score = (int(score) if score.is_integer() else score for score in scores)
    return {
        "date": games.date_text(row),
        "home": games.teams[games.home[row]],
        "away": games.teams[games.away[row]],
        "home_score": home_score,
        "away_score": away_score,
        "neutral": bool(games.neutral[row]),
    }


def team_games(team: str, results: Games, chances: Floats) -> list[dict[str, Any]]:
    """`chances` holds each game's home win, draw and away win, as they stood beforehand."""
    code, games = results.teams.index(team), []
    forfeit = results.forfeit
    for row in np.flatnonzero((results.home == code) | (results.away == code)).tolist():
        game = game_record(results, row)
        at_home = game["home"] == team
        side = 1 if at_home else -1
        lead = side * (game["home_score"] - game["away_score"])
        win, draw, loss = chances[::side, row].tolist()
        games.append(
            game
            | {
                "opponent": game["away" if at_home else "home"],
                "venue": "neutral" if game["neutral"] else "home" if at_home else "away",
                "result": "won" if lead > 0 else "lost" if lead < 0 else "drew",
                "score": "–".join(results.score_text(row).split("–")[::side])
                if results.scored[row]
                else None,
                "forfeit": bool(forfeit[row]),
                "p_win": win,
                "p_draw": draw,
                "p_loss": loss,
            }
        )
    return games


def team_weeks(team: str, weeks: Mapping[date, Ranking]) -> dict[date, Standing]:
    return {end: row for end, week in weeks.items() for row in standings(week) if row.team == team}


def team_summary(row: Standing, ranking: Ranking) -> str:
    rivals = sum(other.group == row.group for other in standings(ranking))
    where = f" in group {row.group}" * (ranking.network.groups > 1)
    draws = f", drawn {row.draws}" * words.has_draws(ranking)
    text = (
        f"Ranked {row.rank} of {rivals}{where}" + " (provisional: too few games)" * row.provisional
    )
    text += f". Won {row.wins}{draws}, lost {row.losses}. Ability {words.number(row.ability)}"
    if row.se > 0:
        text += f", {words.level(ranking)} interval {words.interval(row)}"
    if row.rank_lower is not None:
        text += f"; plausible ranks {words.span(row.rank_lower, row.rank_upper)}"
    return text + "."


def weeks_grid(weeks: Mapping[date, Standing], ranking: Ranking) -> Grid:
    draws = words.has_draws(ranking)
    header = ["Week ending", "Rank", "±", words.record_header(draws), "Ability"]
    rows = [
        [
            str(ending),
            str(row.rank),
            words.movement(row),
            words.record(row, draws),
            words.number(row.ability),
            words.interval(row),
        ]
        for ending, row in weeks.items()
    ]
    return without_empty_columns(Grid([*header, f"{words.level(ranking)} interval"], rows, [0, 2]))


def games_grid(games: list[dict[str, Any]]) -> Grid:
    nobody_home = all(game["neutral"] for game in games)
    rows = [
        [
            game["date"] or "",
            game["opponent"],
            "" if nobody_home else game["venue"],
            f"{game['result']} by forfeit" if game["forfeit"] else game["result"],
            game["score"] or "",
            "" if math.isnan(game["p_win"]) else words.percent(game["p_win"]),
        ]
        for game in games
    ]
    header = ["Date", "Opponent", "Venue", "Result", "Score", "Chance to win"]
    return without_empty_columns(Grid(header, rows, [0, 1, 2, 3]))


def games_legend(games: list[dict[str, Any]]) -> str:
    sentences = []
    if not all(math.isnan(game["p_win"]) for game in games):
        sentences.append(
            "The chance to win is by the ranking at the end of the week before the game."
        )
    if any(game["forfeit"] for game in games):
        sentences.append(words.FORFEIT_LEGEND)
    return " ".join(sentences)


def team_document(
    team: str,
    ranking: Ranking,
    weeks: Mapping[date, Ranking],
    games: list[dict[str, Any]],
    title: str,
) -> Document:
    row, history = by_team(standings(ranking))[team], team_weeks(team, weeks)
    parts: list[Part] = [team_summary(row, ranking), words.scale(ranking)]
    if history:
        parts += [Heading("Week by week"), weeks_grid(history, ranking)]
    parts += [Heading("Games"), games_grid(games), *filter(None, [games_legend(games)])]
    records = [{"week_ending": str(end)} | week._asdict() for end, week in history.items()]
    data = about(ranking) | row._asdict() | {"weeks": records, "games": games}
    return Document(
        f"{team}, {title}", parts, data, records or [{"week_ending": None} | row._asdict()]
    )


def about(ranking: Ranking) -> dict[str, Any]:
    before = ranking.before and ranking.before.isoformat()
    return {"league": ranking.league, "season": ranking.season, "before": before}


def _verdict(first: str, second: str, comparison: Comparison, ranking: Ranking) -> str:
    ahead, behind = (first, second) if comparison.difference >= 0 else (second, first)
    if comparison.p_value < 1 - ranking.settings.level:
        return f"The results show that {ahead} is stronger than {behind}."
    if abs(comparison.difference) < 0.005:
        return "The two are level."
    return f"{ahead} is ahead, but the results so far do not show that it is the stronger."


def compare_document(
    first: str,
    second: str,
    comparison: Comparison | None,
    ranking: Ranking,
    results: Games,
    title: str,
) -> Document:
    codes = [results.teams.index(first), results.teams.index(second)]
    met = np.flatnonzero(np.isin(results.home, codes) & np.isin(results.away, codes)).tolist()
    parts: list[Part] = []
    numbers: dict[str, Any] = dict.fromkeys(Comparison.__annotations__)
    if comparison is None:
        parts.append(
            f"{first} and {second} are in different groups: no chain of games connects them, so "
            "they have no common scale and cannot be compared until one does."
        )
    else:
        numbers, draws = asdict(comparison), ranking.draw is not None
        p_value = "< 0.001" if comparison.p_value < 0.001 else f"= {comparison.p_value:.3f}"
        parts += [
            _verdict(first, second, comparison, ranking),
            f"Difference in ability: {words.number(comparison.difference)}, {words.level(ranking)} "
            f"interval {words.number(comparison.lower)} to {words.number(comparison.upper)}. "
            f"Penalized likelihood-ratio test of no difference: statistic "
            f"{words.number(comparison.statistic)}, p {p_value}.",
        ]
        outcomes = ("win", "draw", "loss") if draws else ("win", "loss")
        venues = {"home": "at home", "away": "away", "neutral": "on neutral ground"}
        rows = [
            [venues[venue], *(words.percent(chances[outcome]) for outcome in outcomes)]
            for venue, chances in comparison.chances.items()
        ]
        parts.append(Grid([first, *map(str.capitalize, outcomes)], rows))
        if ranking.settings.link not in SYMMETRIC_LINKS:
            parts.append(f"Under {ranking.settings.link}, being listed first changes the chance.")
        elif ranking.home_advantage is None:
            parts.append("This ranking has no home advantage.")
    if met:
        games = [
            [
                results.date_text(row) or "",
                results.teams[results.home[row]],
                results.score_text(row),
                results.teams[results.away[row]],
            ]
            for row in met
        ]
        sides = words.side_names(bool(results.neutral[met].all()))
        grid = Grid(["Date", sides[0], "Score", sides[1]], games, [0, 1, 3])
        parts += [Heading("Their games"), without_empty_columns(grid)]
    else:
        parts.append("They have not played each other.")

    pair = {"first": first, "second": second, "comparable": comparison is not None}
    data = about(ranking) | pair | numbers | {"games": [game_record(results, row) for row in met]}
    chances = numbers.pop("chances") or {}
    flat = {
        f"{venue}_{outcome}": chances.get(venue, {}).get(outcome)
        for venue in ("home", "away", "neutral")
        for outcome in ("win", "draw", "loss")
    }
    return Document(f"{first} and {second}, {title}", parts, data, [pair | numbers | flat])
