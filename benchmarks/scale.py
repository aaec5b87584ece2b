"""Times every command at the usual size and at ten times that: scale.py [CASE ...]

The games are invented. Each time is one run of a whole process, start-up included.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd

RANKINGS = str(Path(sys.executable).with_name("rankings"))
LIMIT = 1800  # seconds
SEASON = "--league club --season 2024-25"
READING = (
    "show",
    "standings",
    "team T0",
    "compare T0 T1",
    "check",
    "path",
    "predict --days 7",
    "simulate",
    "backtest",
    "report --out report.html",
    "report --all-weeks --out site",
    "export --out out.csv",
    "log",
)


def league(teams: int, weeks: int = 27, year: int = 2024) -> pd.DataFrame:
    """Each team plays three games a week, against anyone."""
    random = np.random.default_rng(year)
    attack = np.random.default_rng(0).lognormal(0.3, 0.3, teams)
    rounds = 3 * weeks
    sides = np.concatenate([random.permutation(teams) for _ in range(rounds)]).reshape(-1, 2).T
    days = np.datetime64(f"{year}-08-05") + np.repeat(np.arange(rounds) * 7 // 3, teams // 2)
    return _frame(days, sides, random.poisson(attack[sides]))


def tour(players: int, years: int) -> pd.DataFrame:
    """About 3,000 matches a year. As in tennis, a few players have most of them."""
    random = np.random.default_rng(0)
    level = np.sort(random.normal(size=players))[::-1]
    matches = np.minimum(np.exp(1.5 * level), 12)
    matches = np.maximum(1, np.rint(matches * 6000 * years / matches.sum())).astype(int)
    player = np.repeat(np.arange(players), matches)
    career = np.minimum(1, np.sqrt(matches) / years)
    start = random.random(players) * (1 - career)
    when = start[player] + career[player] * random.random(len(player))
    sides = player[np.argsort(when)][: len(player) // 2 * 2].reshape(-1, 2).T
    sides = sides[:, sides[0] != sides[1]]
    age = np.linspace(365 * years, 0, sides.shape[1]).astype(int) // 7 * 7
    has_won = random.logistic(size=len(age)) < level[sides[0]] - level[sides[1]]
    return _frame(np.datetime64("2025-06-02") - age, sides, np.array([has_won, ~has_won]) * 2)


def _frame(days: np.ndarray, sides: np.ndarray, scores: np.ndarray) -> pd.DataFrame:
    names = np.char.add("T", sides.astype(str))
    columns = {"home": names[0], "away": names[1], "home_score": scores[0], "away_score": scores[1]}
    return pd.DataFrame({"date": days, **columns}).convert_dtypes()


def save(games: pd.DataFrame, share_played: float) -> None:
    games = games.copy()
    last_day = games.date.iloc[int(share_played * (len(games) - 1))]
    games.loc[games.date > last_day, ["home_score", "away_score"]] = None
    games.to_csv("games.csv", index=False)


def seconds(line: str) -> float:
    start = time.perf_counter()
    try:
        done = subprocess.run([RANKINGS, *line.split()], capture_output=True, timeout=LIMIT)
    except subprocess.TimeoutExpired:
        return np.inf
    if done.returncode:
        sys.exit(f"rankings {line}: {done.stderr.decode()}")
    return time.perf_counter() - start


def a_life(games: pd.DataFrame, season: str, played: float) -> Iterator[str]:
    """The commands in turn. Between them it edits the file."""
    update = f"update {season} --from games.csv"
    save(games, played)
    yield update
    save(games, played + 0.02)
    yield update
    yield from READING
    yield from ("undo", "rank games.csv")


def many_teams(times: int) -> Iterator[str]:
    return a_life(league(30 * times), SEASON, played=0.6)


def many_players(times: int) -> Iterator[str]:
    return a_life(tour(400 * times, years=times), "--league tour", played=0.9)


def many_seasons(times: int) -> Iterator[str]:
    for year in range(2025 - 2 * times, 2024):
        save(league(30, year=year), 1)
        seconds(f"update --league club --season {year}-{(year + 1) % 100:02} --from games.csv")
    return a_life(league(30), SEASON, played=0.6)


def many_updates(times: int) -> Iterator[str]:
    games = league(30, weeks=54)
    for week in range(1, 5 * times - 1):
        save(games, week / 54)
        seconds(f"update {SEASON} --from games.csv")
    return a_life(games, SEASON, played=(5 * times - 1) / 54)


CASES: dict[str, Callable[[int], Iterator[str]]] = {
    "teams": many_teams,
    "players": many_players,
    "seasons": many_seasons,
    "updates": many_updates,
}


def main(cases: list[str]) -> None:
    os.environ["RANKINGS_OFFLINE"] = "1"
    for case in cases or CASES:
        for times in (1, 10):
            with tempfile.TemporaryDirectory() as scratch:
                os.chdir(scratch)
                print(f"{case} × {times}", flush=True)
                for line in CASES[case](times):
                    print(f"  {line:<60}{seconds(line):8.1f} s", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
