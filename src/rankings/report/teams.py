"""One team: its record, its weeks and its games."""

import math
from collections.abc import Mapping
from datetime import date
from typing import Any

import numpy as np

from rankings.core.arrays import Floats
from rankings.core.games import Games
from rankings.core.nouns import Nouns
from rankings.core.ranking import Ranking, Standing, as_record, by_team, standings
from rankings.report import formatting
from rankings.report.document import Document, Grid, Heading, Part, without_empty_columns
from rankings.report.subject import Subject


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
        own, other = ("home", "away") if at_home else ("away", "home")
        lead = game[f"{own}_score"] - game[f"{other}_score"]
        home_win, draw, away_win = chances[:, row].tolist()
        win, loss = (home_win, away_win) if at_home else (away_win, home_win)
        score = results.score_text(row)
        if not at_home:
            score = formatting.reversed_score(score)
        games.append(
            game
            | {
                "opponent": game[other],
                "venue": "neutral" if game["neutral"] else own,
                "result": "won" if lead > 0 else "lost" if lead < 0 else "drew",
                "score": score if results.scored[row] else None,
                "forfeit": bool(forfeit[row]),
                "p_win": win,
                "p_draw": draw,
                "p_loss": loss,
            }
        )
    return games


def team_fixtures(team: str, fixtures: Games, chances: Floats) -> list[dict[str, Any]]:
    """As `team_games`, for games without a result."""
    code, games = fixtures.teams.index(team), []
    for row in np.flatnonzero((fixtures.home == code) | (fixtures.away == code)).tolist():
        at_home = fixtures.home[row] == code
        win, draw, loss = (chances[:, row] if at_home else chances[::-1, row]).tolist()
        side = "home" if at_home else "away"
        games.append(
            {
                "date": fixtures.date_text(row),
                "opponent": fixtures.teams[fixtures.away[row] if at_home else fixtures.home[row]],
                "venue": "neutral" if fixtures.neutral[row] else side,
                "p_win": win,
                "p_draw": draw,
                "p_loss": loss,
            }
        )
    return games


def team_weeks(team: str, weeks: Mapping[date, Ranking]) -> dict[date, Standing]:
    return {end: row for end, week in weeks.items() for row in standings(week) if row.team == team}


def team_summary(row: Standing, ranking: Ranking, beside_league_table: bool = False) -> str:
    units, contest = ranking.settings.units, ranking.settings.nouns.contest
    rivals = sum(other.group == row.group for other in standings(ranking))
    draws = f", drawn {row.draws}" if formatting.has_draws(ranking) else ""
    text = f"Ranked {row.rank} of {rivals}"
    if beside_league_table:
        text = f"In our ranking, {formatting.ordinal(row.rank)} of {rivals}"
    elif ranking.network.groups > 1:
        text += f" in group {row.group}"
    if row.inactive:
        text += f" (inactive: last {contest.one} on {formatting.last_played(row)})"
    elif row.provisional:
        text += f" (provisional: too few {contest.many})"
    text += f". Won {row.wins}{draws}, lost {row.losses}. "
    text += f"{units.heading} {formatting.ability(row.ability, units)}"
    if row.se > 0:
        text += f", {formatting.level(ranking)} interval {formatting.interval(row, units)}"
    if row.rank_lower is not None:
        text += f"; plausible ranks {formatting.span(row.rank_lower, row.rank_upper)}"
    return text + "."


def weeks_grid(weeks: Mapping[date, Standing], ranking: Ranking) -> Grid:
    draws, units = formatting.has_draws(ranking), ranking.settings.units
    header = ["Week ending", "Rank", "±", formatting.record_header(draws), units.heading]
    rows = [
        [
            str(ending),
            str(row.rank),
            formatting.movement(row),
            formatting.record(row, draws),
            formatting.ability(row.ability, units),
            formatting.interval(row, units),
        ]
        for ending, row in weeks.items()
    ]
    return without_empty_columns(
        Grid([*header, f"{formatting.level(ranking)} interval"], rows, [0, 2])
    )


def games_grid(games: list[dict[str, Any]], nouns: Nouns) -> Grid:
    venues = {"home": nouns.sides[0], "away": nouns.sides[1], "neutral": "neutral"}
    nobody_home = all(game["neutral"] for game in games)
    rows = [
        [
            game["date"] or "",
            game["opponent"],
            "" if nobody_home else venues[game["venue"]],
            f"{game['result']} by forfeit" if game["forfeit"] else game["result"],
            game["score"] or "",
            "" if math.isnan(game["p_win"]) else formatting.percent(game["p_win"]),
        ]
        for game in games
    ]
    header = [
        "Date",
        "Opponent",
        "Side" if nouns.colours else "Venue",
        "Result",
        "Score",
        "Chance to win",
    ]
    return without_empty_columns(Grid(header, rows, [0, 1, 2, 3], expendable=["Chance to win"]))


def games_legend(games: list[dict[str, Any]], nouns: Nouns) -> str:
    sentences = []
    if not all(math.isnan(game["p_win"]) for game in games):
        sentences.append(
            "The chance to win is by the ranking at the end of the week before the "
            f"{nouns.contest.one}."
        )
    if any(game["forfeit"] for game in games):
        sentences.append(formatting.FORFEIT_LEGEND)
    return " ".join(sentences)


def team_document(
    team: str,
    ranking: Ranking,
    weeks: Mapping[date, Ranking],
    games: list[dict[str, Any]],
    season: Subject,
) -> Document:
    row, history = by_team(standings(ranking))[team], team_weeks(team, weeks)
    parts: list[Part] = [team_summary(row, ranking), formatting.scale(ranking)]
    if history:
        parts += [Heading("Week by week"), weeks_grid(history, ranking)]
    nouns, units = ranking.settings.nouns, ranking.settings.units
    parts += [Heading(nouns.contest.plural_heading), games_grid(games, nouns)]
    parts += filter(None, [games_legend(games, nouns)])
    records = [{"week_ending": str(end)} | as_record(week, units) for end, week in history.items()]
    data = season.about | as_record(row, units) | {"weeks": records, "games": games}
    return Document(
        f"{team}, {season.title}",
        parts,
        data,
        records or [{"week_ending": None} | as_record(row, units)],
    )
