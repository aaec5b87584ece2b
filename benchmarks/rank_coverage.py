"""How often plausible ranks hold the true rank, and how often a clear leader is the best team."""

import argparse

import numpy as np
import pandas as pd
from scipy.special import expit
from scipy.stats import rankdata

import rankings

# Teams, games for each, and the standard deviation of their abilities.
LEAGUES = (
    (20, 38, 0.15),
    (30, 8, 0.75),
    (100, 10, 0.75),
    (30, 82, 0.75),
    (20, 4, 0.75),
    (8, 28, 0.75),
)


def one_season(random: np.random.Generator, size: int, rounds: int, spread: float) -> pd.DataFrame:
    """The fitted table, with each team's true rank in its group. Rounds are paired at random."""
    ability = random.normal(0, spread, size)
    teams = np.array([f"team {k:03}" for k in range(size)])
    pairs = np.concatenate([random.permutation(size) for _ in range(rounds)]).reshape(-1, 2)
    upset = random.random(len(pairs)) > expit(ability[pairs[:, 0]] - ability[pairs[:, 1]])
    names = teams[np.where(upset[:, None], pairs[:, ::-1], pairs)]
    table = rankings.fit(pd.DataFrame(names, columns=["winner", "loser"])).table.sort_values("team")
    true_rank = pd.Series(-ability, index=table.index).groupby(table["group"]).transform(rankdata)
    return table.assign(true_rank=true_rank)


def summary(teams: pd.DataFrame) -> dict[str, str]:
    covered = teams.true_rank.between(teams.rank_lower, teams.rank_upper)
    is_best = teams.true_rank == 1
    is_clear = teams.rank_upper == 1  # the test behind the report's "clear at the top"
    return {
        "all teams": f"{covered.mean():.1%}",
        "the truly best": f"{covered[is_best].mean():.1%}",
        "places in a range": f"{(teams.rank_upper - teams.rank_lower + 1).mean():.1f}",
        "clear leaders": f"{is_clear.sum()}",
        "of them truly best": f"{(is_clear & is_best).sum()}",
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seasons", type=int, default=1000, help="for each kind of league")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    rows = []
    for size, rounds, spread in LEAGUES:
        random = np.random.default_rng([options.seed, size, rounds])
        seasons = [one_season(random, size, rounds, spread) for _ in range(options.seasons)]
        league = {"teams": size, "games": rounds, "spread": spread}
        rows.append(league | summary(pd.concat(seasons, ignore_index=True)))
    print(pd.DataFrame(rows).to_string(index=False))


if __name__ == "__main__":
    main()
