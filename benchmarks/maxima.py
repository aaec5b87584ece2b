"""Does the fit find the highest maximum? Counts the small tournaments in which it does not.

    python benchmarks/maxima.py --count 2000 logit probit

The search that it is held against shares no code with the package: it has its own objective, and
climbs it by BFGS from many random starts at once.
"""

import argparse
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

import rankings

STARTS = 40
ITERATIONS = 150
MISSED = 1e-5  # a fit that is lower by more than this has missed the highest maximum
WORST_CONDITION = 1e11  # beyond this, the determinant is mostly rounding error
STEP = 1e-5  # of a numerical derivative


@dataclass
class Tournament:
    games: pd.DataFrame
    options: dict


def tournament(seed, link):
    """A ring or a tree, with a few more pairs and lopsided records: where maxima multiply."""
    random = np.random.default_rng(seed)
    size = int(random.integers(3, 11))
    ring = random.random() < 0.5
    pairs = [(k, k - 1 if ring else int(random.integers(k))) for k in range(1, size)]
    pairs += [(0, size - 1)] * ring
    pairs += [random.choice(size, 2, replace=False) for _ in range(random.integers(1 - ring, 4))]
    strength = random.normal(0, random.choice([1, 3, 6]), size)
    options = {"link": link, "home_advantage": seed % 4 == 1}
    options["penalty"] = float(random.choice([0.5, 0.5, 0.5, 0.5, 0.05, 0.1, 0.25, 1, 2]))
    if link == "logit" and seed % 5 == 2:
        options["draws"] = "davidson"
    draw_share = 0.1 if seed % 5 >= 2 and seed % 2 else 0
    rows = []
    for pair in pairs:
        for _ in range(random.choice([1, 1, 1, 2, 2, 5, 12, 30])):
            home, away = random.permutation(pair)
            won = int(random.random() < special.expit(strength[home] - strength[away]))
            score = (0, 0) if random.random() < draw_share else (won, 1 - won)
            rows.append((f"T{home}", f"T{away}", *score))
    games = pd.DataFrame(rows, columns=["home", "away", "home_score", "away_score"])
    return Tournament(games, options)


def log_chances_and_density(link, eta):
    if link == "logit":
        win, loss = special.log_expit(eta), special.log_expit(-eta)
        return win, loss, win + loss
    if link == "probit":
        return special.log_ndtr(eta), special.log_ndtr(-eta), -(eta**2 + np.log(2 * np.pi)) / 2
    if link == "cauchit":
        win, loss = np.arctan2(1, -eta) / np.pi, np.arctan2(1, eta) / np.pi
        return np.log(win), np.log(loss), -np.log(np.pi * (1 + eta**2))
    if link == "cloglog":
        return np.log(-np.expm1(-np.exp(eta))), -np.exp(eta), eta - np.exp(eta)
    loss, win, density = log_chances_and_density("cloglog", -eta)
    return win, loss, density


class Objective:
    """The penalized log-likelihood, for many coefficient vectors at once."""

    def __init__(self, case, with_home):
        games = case.games
        self.link, self.penalty = case.options["link"], case.options["penalty"]
        self.davidson = "draws" in case.options
        self.teams = sorted({*games.home, *games.away})
        names = np.array(self.teams[1:])
        X = 1.0 * (games.home.to_numpy()[:, None] == names)
        X -= games.away.to_numpy()[:, None] == names
        X = np.column_stack([X, np.ones((len(X), int(with_home)))])
        X, row = np.unique(X, axis=0, return_inverse=True)
        margin = (games.home_score - games.away_score).to_numpy()
        self.counts = np.array([np.bincount(row, margin == m, len(X)) for m in (1, 0, -1)])
        self.maps = [X]  # from the coefficients to η, and under Davidson to δ
        if self.davidson:
            with_delta = np.column_stack([X, np.zeros(len(X))])
            only_delta = np.column_stack([0 * X, np.ones(len(X))])
            self.maps = [with_delta, only_delta]
        self.size = self.maps[0].shape[1]
        products = [np.einsum("ri,rj->rij", a, b) for a in self.maps for b in self.maps]
        self.products = np.concatenate(products).reshape(-1, self.size**2)

    def terms(self, eta, delta=None):
        """Each row's log-likelihood, and its information about its predictors."""
        (wins, draws, losses), games = self.counts, self.counts.sum(axis=0)
        if not self.davidson:
            win, loss, density = log_chances_and_density(self.link, eta)
            loglik = (wins + draws / 2) * win + (losses + draws / 2) * loss
            return loglik, games * np.exp(2 * density - win - loss)
        logs = np.array([eta / 2, delta, -eta / 2])
        logs -= np.logaddexp.reduce(logs, axis=0)
        win, draw, loss = np.exp(logs)
        across = -draw * (win - loss) / 2
        blocks = [win * loss + draw * (win + loss) / 4, across, across, draw * (win + loss)]
        loglik = wins * logs[0] + draws * logs[1] + losses * logs[2]
        return loglik, np.hstack([games * block for block in blocks])

    def at(self, coef):
        """The values and the gradients."""
        predictors = [coef @ matrix.T for matrix in self.maps]
        loglik, weights = self.terms(*predictors)
        information = np.nan_to_num(weights @ self.products).reshape(-1, self.size, self.size)
        sign, log_determinant = np.linalg.slogdet(information)
        information[sign <= 0] = np.eye(self.size)
        inverse = np.linalg.inv(information)
        condition = np.abs(information).max(axis=(1, 2)) * np.abs(inverse).max(axis=(1, 2))
        value = loglik.sum(axis=1) + self.penalty * log_determinant
        variances = inverse.reshape(len(coef), -1) @ self.products.T
        gradient = np.zeros_like(coef)
        for k, matrix in enumerate(self.maps):
            moved = [p + STEP * (j == k) for j, p in enumerate(predictors)]
            new_loglik, new_weights = self.terms(*moved)
            pull = ((new_weights - weights) * variances).reshape(len(coef), -1, len(matrix))
            gradient += (new_loglik - loglik + self.penalty * pull.sum(axis=1)) @ matrix / STEP
        sound = (sign > 0) & (condition < WORST_CONDITION) & np.isfinite(value + gradient.sum(1))
        return np.where(sound, value, -np.inf), np.where(sound[:, None], gradient, 0)


def highest_of_many_starts(objective, seed):
    random = np.random.default_rng(seed)
    spread = {"logit": 4, "cauchit": 8}.get(objective.link, 1.5)
    coef = random.normal(size=(STARTS, objective.size)) * random.uniform(0, spread, (STARTS, 1))
    value, gradient = objective.at(coef)
    identity = np.eye(objective.size)
    metric, length = np.tile(identity, (STARTS, 1, 1)), np.ones(STARTS)
    for _ in range(ITERATIONS):
        step = np.einsum("sij,sj->si", metric, gradient) * length[:, None]
        if (step * gradient).sum(axis=1).max() < 1e-8:
            break
        step /= np.maximum(1, np.abs(step).max(axis=1, keepdims=True) / spread)
        new_value, new_gradient = objective.at(coef + step)
        better, turn = new_value > value, gradient - new_gradient
        bend = (step * turn).sum(axis=1)
        learn = better & (bend > 1e-12)
        scaled = step[learn, :, None] / bend[learn, None, None]
        left = identity - scaled * turn[learn, None, :]
        metric[learn] = left @ metric[learn] @ left.transpose(0, 2, 1) + scaled * step[learn, None]
        coef[better] += step[better]
        value[better], gradient[better] = new_value[better], new_gradient[better]
        length = np.where(better, np.where(learn, 1, 2 * length), length / 4)
    return value.max()


def fitted(case):
    """The independent objective, and its value at the package's estimate."""
    fit = rankings.fit(case.games, rank_ranges=False, **case.options)
    objective = Objective(case, with_home=fit.home_advantage is not None)
    ability = fit.table.set_index("team").ability[objective.teams].to_numpy()
    others = [parameter.estimate for parameter in (fit.home_advantage, fit.draw) if parameter]
    coef = np.concatenate([ability[1:] - ability[0], others])
    return objective, objective.at(coef[None])[0][0]


def shortfall(seed, link):
    """How far the fit is below the best of the many starts."""
    with np.errstate(all="ignore"):
        objective, value = fitted(tournament(seed, link))
        return highest_of_many_starts(objective, seed) - value


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("links", nargs="+")
    parser.add_argument("--count", type=int, default=2000, help="tournaments for each link")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    arguments = parser.parse_args()
    seeds = range(arguments.first, arguments.first + arguments.count)
    for link in arguments.links:
        missed = [seed for seed in seeds if shortfall(seed, link) > MISSED]
        print(f"{link}: lower in {len(missed)} of {len(seeds):,}; seeds {missed}", flush=True)


if __name__ == "__main__":
    main()
