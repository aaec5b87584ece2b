import numpy as np
import pandas as pd
import pytest

import rankings
from rankings.core.games import Games
from rankings.core.table_rules import TableRules
from rankings.forecast.forecaster import prepared
from rankings.forecast.rest import Rest
from rankings.forecast.roster import rosters
from rankings.forecast.simulate import simulate
from rankings.model.competition import competition_of

pytestmark = pytest.mark.usefixtures("without_the_search")

MONDAY = np.datetime64("2024-01-01")


def random_games(random, teams, count, days):
    home = random.integers(teams, size=count)
    away = (home + random.integers(1, teams, size=count)) % teams
    names = tuple(f"T{number:03}" for number in range(teams))
    return Games.of(names, home, away, day=MONDAY + np.sort(random.integers(days, size=count)))


def with_results(games, home_won):
    scores = {"home_score": home_won * 1.0, "away_score": 1.0 - home_won}
    return Games.of(games.teams, games.home, games.away, day=games.day, **scores)


def played_before(games, days):
    """Home minus away: whether the side has a game so many days earlier."""
    rows = list(zip(games.day.astype(int), games.home, games.away, strict=True))
    busy = {(day, team) for day, *sides in rows for team in sides}
    return np.array([((d - days, h) in busy) - ((d - days, a) in busy) for d, h, a in rows])


@pytest.mark.parametrize("seed", range(5))
def test_tiredness_is_the_same_whether_earlier_games_are_results_or_fixtures(seed):
    random = np.random.default_rng(seed)
    games, known = random_games(random, 8, 60, 25), random.integers(50)
    earlier = np.array([played_before(games, days) for days in (1, 2, 3, 4)])
    rest = Rest(8)
    rest.learn(games.take(slice(known)))
    found = rest.tiredness(games.take(slice(known, None)))
    np.testing.assert_array_equal(found.T, [earlier[0, known:], earlier.sum(axis=0)[known:]])


@pytest.mark.parametrize("seed", range(3))
def test_how_far_a_player_gets_in_a_week_changes_no_forecast_of_it(seed):
    random = np.random.default_rng(seed)
    games = random_games(random, 30, 900, 1)
    weekly = Games.of(games.teams, games.home, games.away, day=MONDAY + np.arange(900) // 45 * 7)
    games = with_results(weekly, games.home < games.away + random.normal(0, 10, 900))
    forecaster = prepared([], rosters([games.teams], [{}]), 6, False)
    forecaster.learn_all(games.take(slice(855)))
    alone = [forecaster.chances(games.take(slice(row, row + 1))) for row in range(855, 900)]
    np.testing.assert_allclose(forecaster.learn(games.take(slice(855, 900))), np.hstack(alone))


@pytest.mark.parametrize("effect", [0, -0.3])
def test_the_cost_of_a_back_to_back_is_learnt_and_simulated(effect):
    random = np.random.default_rng(1)
    games = random_games(random, 20, 4000, 1000)
    games = with_results(games, effect * played_before(games, 1) + random.normal(size=4000) > 0)
    forecaster = prepared([], rosters([games.teams], [{}]), 6, False)
    forecaster.learn_all(games)
    days = MONDAY + np.array([1010, 1011])
    fixtures = Games.of(games.teams, np.array([0, 0]), np.array([1, 2]), day=days)
    tired = forecaster.corrections(fixtures)[1] - forecaster.corrections(fixtures.take(slice(1, 2)))
    # The estimate stays a little towards the prior, −0.13, which itself would fail both cases.
    assert tired == pytest.approx([effect], abs=0.1)
    league = competition_of(games.followed_by(fixtures), TableRules(), {}, lambda name: name)
    projection = simulate(forecaster, league, fixtures, before=None, runs=40_000, seed=1)
    gains = {team.team: team.expected - team.current for team in projection.teams}
    to_come = [gains[team] for team in games.teams[1:3]]
    assert to_come == pytest.approx(forecaster.chances(fixtures)[2], abs=0.01)


def test_a_team_keeps_its_identity_through_a_new_name_and_a_season_away():
    seasons = [("Ash", "Elm"), ("Ashby", "Oak"), ("Ash", "Ashby", "Elm")]
    found = rosters(seasons, [{}, {"Ashby": "Ash"}, {"Ashby": "Ashby"}])
    assert [roster.identity.tolist() for roster in found] == [[0, 1], [0, 2], [3, 0, 1]]
    assert found[2].predecessor.tolist() == [-1, 0, -1]


def tennis_elo_losses(matches):
    rating, played, losses = {}, {}, {}
    for _, week in matches.groupby(matches.date.dt.to_period("W")):
        for match in week.itertuples():
            lead = rating.get(match.winner, 0) - rating.get(match.loser, 0)
            losses[match.Index] = np.log1p(10 ** (-0.8 * lead / 400))
        for match in week.sort_values(["date", "winner", "loser"]).itertuples():
            upset = 1 / (
                1 + 10 ** ((rating.get(match.winner, 0) - rating.get(match.loser, 0)) / 400)
            )
            for player, sign in ((match.winner, 1), (match.loser, -1)):
                step = 250 / (played.get(player, 0) + 5) ** 0.4
                rating[player] = rating.get(player, 0) + sign * step * upset
                played[player] = played.get(player, 0) + 1
    return pd.Series(losses)


def test_the_forecast_beats_the_tennis_elo_on_the_atp(data, tmp_path):
    matches = pd.read_csv(data / "atp-1968-2024.csv.gz", parse_dates=["date"])
    matches = matches[matches.date.between("2012-01-01", "2017-12-31")]
    with rankings.open(tmp_path / "atp.db") as db:
        for year, part in matches.groupby(matches.date.dt.year):
            db.update("atp", str(year), source=part, history=False)
        loss = db.season("atp", "2017").backtest().set_index("method").log_loss
    elo = tennis_elo_losses(matches)[matches.date.dt.year == 2017].mean()
    assert loss["tennis_elo"] == pytest.approx(elo, abs=1e-4)
    assert loss["forecast"] < elo - 0.004
