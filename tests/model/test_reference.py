"""Against R's brglm2 and qvcalc. figures/ holds their results for the bundled 2014-15 season."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from samples import BUNDLED, column

import rankings

SPURS = "San Antonio Spurs"
PAPER = "nba-before-2014-12-03"
# R read football-data.co.uk's file, which shortens names.
SHORT = {
    "Man City": "Manchester City",
    "Man United": "Manchester United",
    "QPR": "Queens Park Rangers",
}


def assert_matches(ranking, expected, tolerance=1e-6):
    for key, name in (("estimate", "ability"), ("se", "se")):
        ours = column(ranking, name).to_dict()
        for label, fitted in (("(home)", ranking.home_advantage), ("(draw)", ranking.draw)):
            if fitted:
                ours[label] = getattr(fitted, key)
        assert ours.pop(ranking.settings.reference) == 0
        theirs = {}
        for short, value in expected[key].items():
            (team,) = [t for t in ours if t.startswith(SHORT.get(short, short))]
            theirs[team] = value
        assert ours == pytest.approx(theirs, abs=tolerance)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("home_advantage", {}),
        ("davidson", {"draws": "davidson"}),
        ("davidson_first_50_games", {"draws": "davidson", "before": "2014-09-22"}),
    ],
)
def test_bundled_season(name, options):
    figures = json.loads(
        (Path(__file__).parent / "figures/premier-league-2014-15.json").read_text()
    )
    fit = rankings.fit(BUNDLED / "2014-15.csv", reference="Chelsea", home_advantage=True, **options)
    assert_matches(fit, figures[name])


@pytest.fixture(scope="module")
def nba(data):
    return rankings.read_games(data / "nba-2014-15.csv")


@pytest.mark.parametrize("method", ["quasi-newton", "repeated-ml"])
@pytest.mark.parametrize("number", range(20))
def test_every_link_and_penalty(nba, reference, number, method):
    expected = reference(PAPER)["fits"][number]
    options = {"link": expected["link"], "penalty": expected["a"], "method": method}
    assert_matches(rankings.fit(nba, before="2014-12-03", reference=SPURS, **options), expected)


def test_whole_season_and_home_advantage(nba, reference):
    assert_matches(rankings.fit(nba, reference=SPURS), reference("nba-2014-15")["fits"][0])
    for name, before in (("nba-2014-15", None), (PAPER, "2014-12-03")):
        fit = rankings.fit(nba, before=before, reference=SPURS, home_advantage=True)
        assert_matches(fit, reference(name)["home_advantage"])


def test_quasi_standard_errors(nba, reference):
    fit = rankings.fit(nba, before="2014-12-03", reference=SPURS, interval="quasi")
    assert column(fit, "se").to_dict() == pytest.approx(reference(PAPER)["quasi_se"], abs=1e-5)
    assert 0 < fit.quasi_error < 0.2


def test_profile_intervals(nba, reference):
    fit = rankings.fit(nba, before="2014-12-03", reference=SPURS, interval="profile")
    table, expected = fit.table.set_index("team"), reference(PAPER)["profile_95"]
    ours = table.loc[list(expected), ["lower", "upper"]]
    np.testing.assert_allclose(ours, list(expected.values()), rtol=0, atol=1e-5)


def test_maximum_likelihood_is_infinite_only_for_the_winless(nba, reference):
    fit = rankings.fit(nba, before="2014-12-03", reference=SPURS, penalty=0)
    ours, expected = column(fit).drop(SPURS).to_dict(), reference(PAPER)["maximum_likelihood"]
    assert ours == pytest.approx(expected["estimate"] | {"Philadelphia 76ers": -np.inf}, abs=1e-6)


def test_main_job(cli, data):
    line = "update --season 2014-15 --before 2014-12-03 --from"
    result = cli(line, data / "nba-2014-15.csv")
    assert "Philadelphia 76ers (0–17)" in result.stderr
    assert max(map(len, result.stdout.splitlines())) <= 80
    table = cli.json("show")
    assert (table["league"], table["games"], table["before"]) == ("nba", 262, "2014-12-03")
    assert table["network"] == {
        "groups": 1,
        "separated": True,
        "winless": ["Philadelphia 76ers"],
        "unbeaten": [],
    }
    last = table["teams"][-1]
    assert (round(last["ability"], 4), round(last["se"], 4), last["rank"]) == (-5.0388, 1.6048, 30)


@pytest.mark.parametrize("home", [False, True])
def test_every_day_of_the_season_is_finite(nba, home):
    for day in pd.date_range("2014-10-29", "2015-04-16"):
        table = rankings.fit(nba, before=day, reference=SPURS, home_advantage=home).table
        assert np.isfinite(table[["ability", "se", "lower", "upper"]].to_numpy()).all()
        assert table.wins.sum() == (nba.date < day).sum()
