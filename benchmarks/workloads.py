"""The games that the speed benchmark fits. As a script: workloads.py NAME DATA_FOLDER OUT.csv"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.special import expit

import rankings

SCORED = ["home", "away", "home_score", "away_score"]


def largest_group(games: pd.DataFrame) -> pd.DataFrame:
    codes, names = pd.factorize(pd.concat([games.home, games.away]))
    sides = codes.reshape(2, -1)
    met = sparse.coo_array((np.ones(len(games)), tuple(sides)), shape=(len(names),) * 2)
    group = connected_components(met, directed=False)[1]
    return games[group[sides[0]] == np.bincount(group).argmax()]


def winners(games: pd.DataFrame) -> pd.DataFrame:
    """For files of winner and loser, which are read with the winner first."""
    return pd.DataFrame({"winner": games.home, "loser": games.away})


def random_pairs(items: int, count: int, random: np.random.Generator) -> np.ndarray:
    first = random.integers(0, items, count)
    return np.array([first, (first + random.integers(1, items, count)) % items])


def votes(items: int = 200, count: int = 2_000_000) -> pd.DataFrame:
    random = np.random.default_rng(0)
    quality, pairs = random.normal(size=items), random_pairs(items, count, random)
    left_won = random.random(count) < expit(quality[pairs[0]] - quality[pairs[1]])
    winner = np.where(random.random(count) < 0.1, "tie", np.where(left_won, "left", "right"))
    left, right = np.array([f"item {k}" for k in range(items)], dtype=object)[pairs]
    return pd.DataFrame({"left": left, "right": right, "winner": winner})


def long_season(teams: int = 200, count: int = 1_000_000) -> pd.DataFrame:
    random = np.random.default_rng(0)
    attack, pairs = random.lognormal(0.3, 0.3, teams), random_pairs(teams, count, random)
    days = np.datetime64("2024-08-01") + np.sort(random.integers(0, 280, count))
    names = np.array([f"Team {k}" for k in range(teams)], dtype=object)[pairs]
    columns = days.astype(str), *names, *random.poisson(attack[pairs])
    return pd.DataFrame(dict(zip(["date", *SCORED], columns, strict=True)))


def careers(players: int = 75_000, count: int = 2_000_000) -> pd.DataFrame:
    """Tennis over ten times as many years. As on the real tour, about 3,400 matches are played
    a year, the median player has 3 or 4, and the best have over 1,000 in up to 20 years."""
    random = np.random.default_rng(0)
    level = random.normal(size=players)
    matches = np.minimum(np.exp(2.6 * level), 900) + 0.5
    matches = np.maximum(1, np.rint(matches * 2 * count / matches.sum())).astype(int)
    years = np.minimum(20, 0.9 * np.sqrt(matches - 1))
    player = np.repeat(np.arange(players), matches)
    midpoint = random.uniform(0, count / 3400, players)
    when = midpoint[player] + years[player] * (random.random(len(player)) - 0.5)
    pairs = player[np.argsort(when)][: len(player) // 2 * 2].reshape(-1, 2)
    pairs = pairs[pairs[:, 0] != pairs[:, 1]]
    ability = 0.8 * level + random.normal(0, 0.3, players)
    upset = random.random(len(pairs)) > expit(ability[pairs[:, 0]] - ability[pairs[:, 1]])
    names = np.array([f"p{k}" for k in random.permutation(players)], dtype=object)
    ordered = np.where(upset[:, None], pairs[:, ::-1], pairs)
    return pd.DataFrame(names[ordered], columns=["winner", "loser"])


def workload(name: str, data: Path) -> pd.DataFrame:
    def read(file: str) -> pd.DataFrame:
        return rankings.read_games(data / file)

    return {
        "nba": lambda: read("nba-2014-15.csv")[SCORED].convert_dtypes(),
        "atp-2014": lambda: winners(largest_group(read("atp-2014.csv"))),
        "internationals": lambda: read("internationals.csv")[SCORED].convert_dtypes(),
        "votes": votes,
        "atp-all": lambda: winners(read("atp-1968-2024.csv.gz")),
        "careers": careers,
        "million": long_season,
    }[name]()


if __name__ == "__main__":
    workload(sys.argv[1], Path(sys.argv[2])).to_csv(sys.argv[3], index=False)
