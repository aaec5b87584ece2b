"""Invented leagues, and computations that share no code with the product."""

import csv
import io
import itertools
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

ROOT = Path(__file__).parents[1]
BUNDLED = ROOT / "data" / "premier-league"
HEADER = "date,home,away,home_score,away_score\n"
LINKS = ("logit", "probit", "cloglog", "loglog", "cauchit")
TEAMS = ("Ashby", "Brill", "Crook", "Düren", "Esk", "Firle")
AWKWARD = ("<script>alert(1)</script>", "$x^2$", "a|b", "../up", "東京", "=1+1")
CURVES = {
    "logit": stats.logistic,
    "probit": stats.norm,
    "cloglog": stats.gumbel_l,
    "loglog": stats.gumbel_r,
    "cauchit": stats.cauchy,
}


def season(teams=TEAMS, seed=1, start=date(2025, 9, 6)):
    """A double round robin, three games a week: rows of date, home, away and two scores."""
    random = np.random.default_rng(seed)
    pairs = random.permutation(list(itertools.permutations(range(len(teams)), 2))).tolist()
    return [
        [
            str(start + timedelta(7 * (number // 3))),
            teams[home],
            teams[away],
            int(random.poisson(2.4 - 0.25 * (home % 7))),
            int(random.poisson(2.0 - 0.25 * (away % 7))),
        ]
        for number, (home, away) in enumerate(pairs)
    ]


def unplayed(rows):
    return [[*row[:3], "", ""] for row in rows]


def as_csv(rows, header=HEADER, delimiter=","):
    text = io.StringIO()
    csv.writer(text, lineterminator="\n", delimiter=delimiter).writerows(rows)
    return header.replace(",", delimiter) + text.getvalue()


def as_frame(rows):
    return pd.DataFrame(rows, columns=HEADER.strip().split(","))


def wins(*pairs):
    return pd.DataFrame([list(pair) for pair in pairs], columns=["winner", "loser"])


def column(ranking, name="ability"):
    return ranking.table.set_index("team")[name].sort_index()


def records(games):
    """Each team's wins, losses and draws in a frame from `read_games`, without forfeits."""
    found = {}
    for game in games.dropna(subset="home_score").itertuples():
        if not getattr(game, "forfeit", False):
            margin = game.home_score - game.away_score
            for team, lead in ((game.home, margin), (game.away, -margin)):
                found.setdefault(team, [0, 0, 0])[0 if lead > 0 else 1 if lead < 0 else 2] += 1
    return {team: tuple(record) for team, record in found.items()}


def design(games, teams, home=False):
    """A dense matrix with a column for each of `teams`, and each game's share for the home side."""
    matrix = (games.home.to_numpy()[:, None] == np.array(teams)) * 1.0
    matrix -= games.away.to_numpy()[:, None] == np.array(teams)
    if home:
        matrix = np.column_stack([matrix, np.ones(len(games))])
    return matrix, (np.sign(games.home_score - games.away_score).to_numpy() + 1) / 2


def information(X, beta, totals=1, link="logit"):
    eta, curve = X @ beta, CURVES[link]
    weights = totals * np.exp(2 * curve.logpdf(eta) - curve.logcdf(eta) - curve.logsf(eta))
    return (X.T * weights) @ X


def objective(beta, X, y, totals=1, link="logit", penalty=0.5):
    eta, curve = X @ beta, CURVES[link]
    likelihood = (y * curve.logcdf(eta) + (totals - y) * curve.logsf(eta)).sum()
    return likelihood + penalty * np.linalg.slogdet(information(X, beta, totals, link))[1]


def logit_score(X, y, beta, penalty=0.5):
    """The penalized score and the covariance, by dense linear algebra."""
    chance = 1 / (1 + np.exp(-X @ beta))
    covariance = np.linalg.inv(information(X, beta))
    leverages = chance * (1 - chance) * ((X @ covariance) * X).sum(axis=1)
    return X.T @ (y - chance + 2 * penalty * leverages * (0.5 - chance)), covariance
