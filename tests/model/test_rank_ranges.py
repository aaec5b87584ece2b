"""Plausible ranks, and the report's headline, which rests on the same tests."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from samples import BUNDLED, design, information, wins
from scipy import special, stats

import rankings
from rankings.model import rank_ranges

RANGE = ["rank_lower", "rank_upper"]


def league(seed, size, rounds, spread, prefix="team"):
    """Games paired at random in each round, and the true abilities."""
    random = np.random.default_rng(seed)
    ability = random.normal(0, spread, size)
    teams = np.array([f"{prefix} {k:03}" for k in range(size)])
    pairs = np.concatenate([random.permutation(size) for _ in range(rounds)]).reshape(-1, 2)
    upset = random.random(len(pairs)) > special.expit(ability[pairs[:, 0]] - ability[pairs[:, 1]])
    return wins(*teams[np.where(upset[:, None], pairs[:, ::-1], pairs)]), pd.Series(ability, teams)


def ranges(games, **options):
    return rankings.fit(games, **options).table.set_index("team")[RANGE].sort_index()


@pytest.mark.parametrize("level", [0.8, 0.95])
def test_ranges_agree_with_a_test_of_each_pair(level):
    games = rankings.read_games(BUNDLED / "2014-15.csv")
    table = rankings.fit(games, reference="Chelsea", level=level).table
    X, _ = design(games, list(table.team[1:]))
    ability = table.ability.to_numpy()
    covariance = np.pad(np.linalg.inv(information(X, ability[1:])), (1, 0))
    z = stats.norm.ppf((1 + level) / 2)

    def beats(a, b):
        variance = covariance[a, a] + covariance[b, b] - 2 * covariance[a, b]
        return ability[a] - ability[b] > z * np.sqrt(variance)

    expected = [
        [1 + sum(beats(b, a) for b in range(20)), 20 - sum(beats(a, b) for b in range(20))]
        for a in range(20)
    ]
    assert table[RANGE].to_numpy().tolist() == expected


@pytest.mark.parametrize("seed", range(3))
def test_names_reference_interval_and_blocks_change_nothing(seed, monkeypatch):
    games, ability = league(seed, 12, 20, 1.2)
    expected = ranges(games)
    renamed = dict(
        zip(ability.index, np.random.default_rng(seed).permutation(ability.index), strict=True)
    )
    found = ranges(games.map(renamed.get)).loc[list(renamed.values())]
    assert found.to_numpy().tolist() == expected.to_numpy().tolist()
    for options in ({"reference": "team 005"}, {"interval": "quasi"}, {"interval": "profile"}):
        assert ranges(games, **options).equals(expected)
    monkeypatch.setattr(rank_ranges, "_TEAMS_AT_ONCE", 5)
    assert ranges(games).equals(expected)


def test_each_group_is_ranked_alone():
    north, south = league(1, 10, 30, 1.2, "north")[0], league(2, 6, 30, 1.2, "south")[0]
    together = ranges(pd.concat([north, south], ignore_index=True))
    assert together.equals(pd.concat([ranges(north), ranges(south)]))


def ladder(lead):
    """A beats B in `lead` games of 40. Both are far above C."""
    return ["AB"] * lead + ["BA"] * (40 - lead) + ["BC"] * 36 + ["CB"] * 4


def test_an_established_team_is_ranked_among_the_established():
    found = ranges(wins(*ladder(36), "NA"), min_games=5)
    assert found.to_numpy().tolist() == [[1, 1], [2, 2], [3, 3], [1, 4]]


@pytest.mark.parametrize(
    ("size", "rounds", "spread", "seasons"),
    [(20, 38, 0.15, 100), (30, 8, 0.75, 30), (100, 10, 0.75, 20), (30, 82, 0.75, 30)],
)
def test_ranges_hold_the_true_ranks(size, rounds, spread, seasons):
    of_all, of_best = [], []
    for seed in range(seasons):
        games, ability = league(seed, size, rounds, spread)
        found = ranges(games)
        covered = ability.rank(ascending=False).between(found.rank_lower, found.rank_upper)
        of_all.append(covered.mean())
        of_best.append(covered[ability.idxmax()])
    assert np.mean(of_all) >= 0.95
    assert np.mean(of_best) >= 0.88


def report(cli, games, options=""):
    games.to_csv("games.csv", index=False)
    cli(f"update --league club --season s --from games.csv {options}")
    cli("report --out week.md")
    return Path("week.md").read_text(encoding="utf-8")


# Winning 27 of 40 is 2.1 standard errors above even, and 26 is 1.8.
@pytest.mark.parametrize("options", ["", "--level 0.5", "--no-rank-ranges"])
@pytest.mark.parametrize(
    ("lead", "words"), [(27, "A clear at the top"), (26, "The lead over B could still be luck")]
)
def test_only_a_significant_lead_is_clear(cli, lead, words, options):
    assert words in report(cli, wins(*ladder(lead)), options)


def test_a_rival_below_the_charted_teams_keeps_the_lead_open(cli):
    beaten = [("A", f"team {k}") for k in range(35)]
    games = wins(*beaten * 30, *[pair[::-1] for pair in beaten] * 10, "AZ", "AZ")
    assert "The lead over Z could still be luck" in report(cli, games, "--min-games 1")


def test_a_clear_lead_says_that_it_leaves_out_provisional_teams(cli):
    text = report(cli, wins(*ladder(36), "NA"), "--min-games 5")
    assert "The lead over every other established player is unlikely to be luck" in text
