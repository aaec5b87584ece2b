"""Bias and coverage of 95% intervals, in simulated seasons of a league like the NBA."""

import argparse
import os
from concurrent.futures import ProcessPoolExecutor
from functools import partial

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the workers already fill the cores

import numpy as np
import pandas as pd
from scipy.special import expit, ndtri

import rankings

TEAMS = np.array([f"team {k:02}" for k in range(30)])
SPREAD = 0.75  # about the standard deviation of NBA abilities
USUAL = SPREAD * ndtri((np.arange(30) + 0.5) / 30)
HOPELESS = np.concatenate([[-8.0], USUAL[1:]])
METHODS = {
    "Maximum likelihood, Wald": {"penalty": 0},
    "Penalized, Wald": {},
    "Penalized, profile": {"interval": "profile"},
}


def one_season(seed: int, ability: np.ndarray, rounds: int) -> dict[str, np.ndarray | None]:
    """For each method, a row a team: estimate, lower and upper limit. None if it is infinite."""
    random = np.random.default_rng([seed, rounds])
    pairs = np.concatenate([random.permutation(30) for _ in range(rounds)]).reshape(-1, 2)
    upset = random.random(len(pairs)) > expit(ability[pairs[:, 0]] - ability[pairs[:, 1]])
    names = TEAMS[np.where(upset[:, None], pairs[:, ::-1], pairs)]
    games = pd.DataFrame(names, columns=["winner", "loser"])
    fits = {}
    for method, options in METHODS.items():
        ranking = rankings.fit(games, rank_ranges=False, **options)
        table = ranking.table.sort_values("team")[["ability", "lower", "upper"]].to_numpy()
        fits[method] = table if np.isfinite(table).all() else None
    return fits


def summary(tables: list[np.ndarray | None], truth: np.ndarray) -> dict[str, str]:
    finite = [table for table in tables if table is not None]
    row = {"infinite": f"{1 - len(finite) / len(tables):.0%}"}
    if not finite:
        return row
    estimate, lower, upper = np.array(finite).transpose(2, 0, 1)
    error, covered = estimate - truth, (lower <= truth) & (truth <= upper)
    return row | {
        "outward bias": f"{(error * np.sign(truth)).mean():+.3f}",
        "RMSE": f"{np.sqrt((error**2).mean()):.2f}",
        "width": f"{(upper - lower).mean():.2f}",
        "coverage": f"{covered.mean():.1%}",
        "of the worst team": f"{covered[:, 0].mean():.1%}",
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seasons", type=int, default=400, help="for each number of games")
    seasons = parser.parse_args().seasons
    studies = (
        ("A usual league", USUAL, (8, 17, 82), seasons),
        (f"With one team at {HOPELESS[0]:g}", HOPELESS, (17,), max(1, seasons // 4)),
    )
    with ProcessPoolExecutor() as pool:
        for title, ability, lengths, count in studies:
            rows = []
            for rounds in lengths:
                simulated = partial(one_season, ability=ability, rounds=rounds)
                fits = list(pool.map(simulated, range(count), chunksize=5))
                rows += [
                    {"games": rounds, "method": method}
                    | summary([fit[method] for fit in fits], ability - ability.mean())
                    for method in METHODS
                ]
            print(f"{title}: {count} seasons, of which only the finite ones are scored")
            print(pd.DataFrame(rows).to_string(index=False, na_rep=""), end="\n\n", flush=True)


if __name__ == "__main__":
    main()
