"""Times one Python fitter in a process of its own: contestants.py NAME GAMES.csv OUT.json

Each peer gets its input in the form that it asks for, made outside the clock.
We start from the DataFrame of names.
"""

import json
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

# The call to time, and what turns its result into abilities by name.
Entry = tuple[Callable[[], Any], Callable[[Any], dict[str, float]]]

SECONDS = 3


def coded(games: pd.DataFrame) -> tuple[np.ndarray, np.ndarray, np.ndarray, list[str]]:
    """The two sides as numbers, the first side's share of each game, and the names."""
    codes, names = pd.factorize(pd.concat([games.iloc[:, 0], games.iloc[:, 1]]))
    share = np.ones(len(games))
    if "home_score" in games:
        share = (np.sign(games.home_score - games.away_score).to_numpy() + 1) / 2
    elif "left" in games:
        share = games.winner.map({"left": 1, "tie": 0.5, "right": 0}).to_numpy()
    return *codes.reshape(2, -1), share, list(names)


def ours(games: pd.DataFrame) -> Entry:
    import rankings

    def abilities(table: pd.DataFrame) -> dict[str, float]:
        return table[table.group == 1].set_index("team").ability.to_dict()

    return lambda: rankings.fit(games).table, abilities


def firthmodels(games: pd.DataFrame) -> Entry:
    from firthmodels import FirthLogisticRegression

    first, second, share, names = coded(games)
    # It needs both outcomes to occur, so every other game is turned round.
    turned = np.arange(len(games)) % 2 == 1
    identity = np.eye(len(names))[:, 1:]
    X = (identity[first] - identity[second]) * np.where(turned, -1, 1)[:, None]
    y = np.where(turned, 1 - share, share)

    return (
        lambda: FirthLogisticRegression(fit_intercept=False).fit(X, y),
        lambda model: dict(zip(names, [0.0, *model.coef_], strict=True)),
    )


def choix(games: pd.DataFrame) -> Entry:
    from choix import ilsr_pairwise

    first, second, share, names = coded(games)
    pairs = np.where(share == 1, [first, second], [second, first]).T[share != 0.5].tolist()
    return (
        lambda: ilsr_pairwise(len(names), pairs, alpha=0.01),
        lambda found: dict(zip(names, found.tolist(), strict=True)),
    )


def evalica(games: pd.DataFrame, as_lists: bool = False) -> Entry:
    from evalica import Winner, bradley_terry

    by_share = {1: Winner.X, 0.5: Winner.Draw, 0: Winner.Y}
    winners = [by_share[share] for share in coded(games)[2].tolist()]
    columns = [games.iloc[:, 0], games.iloc[:, 1], pd.Series(winners, dtype=object)]
    arguments = [column.tolist() if as_lists else column for column in columns]
    return (
        lambda: bradley_terry(*arguments),
        lambda found: np.log(found.scores[found.scores > 0]).to_dict(),
    )


def dense_inverse(games: pd.DataFrame) -> Entry:
    from scipy.linalg import lapack
    from workloads import largest_group

    group = largest_group(games.set_axis(["home", "away"], axis=1))
    size = len(coded(group)[3]) - 1
    matrix = np.full((size, size), 0.5, order="F")
    np.fill_diagonal(matrix, 1)

    def invert() -> Any:
        return lapack.dpotri(lapack.dpotrf(matrix, clean=False)[0], overwrite_c=True)

    return invert, lambda _: {}


CONTESTANTS = {
    "rankings": ours,
    "firthmodels": firthmodels,
    "choix": choix,
    "evalica": evalica,
    "evalica from lists": lambda games: evalica(games, as_lists=True),
    "dense inverse": dense_inverse,
}


def write_times(entry: Entry, out: str) -> None:
    warnings.simplefilter("ignore")
    run, abilities = entry
    times: list[float] = []
    # The first run pays for imports and compilation, and stands alone only if it is very long.
    while not times or (times[0] < 60 and sum(times[1:]) < SECONDS):
        result = None  # so that two results are never in memory together
        start = time.perf_counter()
        result = run()
        times.append(time.perf_counter() - start)
    Path(out).write_text(json.dumps({"times": times, "abilities": abilities(result)}))


if __name__ == "__main__":
    name, games, out = sys.argv[1:]
    write_times(CONTESTANTS[name](pd.read_csv(games, keep_default_na=False)), out)
