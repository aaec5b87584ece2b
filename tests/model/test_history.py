from datetime import date, timedelta
from pathlib import Path

import pytest
from samples import as_csv, as_frame, column, season
from scipy.special import expit

import rankings
from rankings.library import refit

ROWS = season()


def assert_weeks_match(cli, rows, **options):
    endings = [end for (end,) in cli.sql("SELECT DISTINCT week_ending FROM weekly_rankings")]
    assert len(endings) == 10
    for ending in endings:
        cold = rankings.fit(
            as_frame(rows), before=date.fromisoformat(ending) + timedelta(1), **options
        )
        week = cli.sql(f"SELECT team, ability FROM weekly_rankings WHERE week_ending = '{ending}'")
        assert dict(week) == pytest.approx(column(cold).to_dict(), abs=1e-7)


def test_a_change_refits_its_week_and_all_later_ones(cli):
    cli.load(as_csv(ROWS))
    assert_weeks_match(cli, ROWS)
    rows = [list(row) for row in ROWS]
    rows[18][3:] = [0, 9] if rows[18][3] > rows[18][4] else [9, 0]
    assert "4 weeks fitted" in cli.load(as_csv(rows)).stderr
    assert_weeks_match(cli, rows)
    assert "10 weeks fitted" in cli("update --penalty 2").stderr
    assert_weeks_match(cli, rows, penalty=2)


def test_weeks_end_on_sunday_unless_configured(cli):
    first = "SELECT min(week_ending) FROM weekly_rankings"
    cli.load(as_csv(ROWS))
    assert cli.sql(first) == [("2025-09-07",)]
    Path("rankings.toml").write_text('[defaults]\nweek_ends = "thursday"')
    cli("update")
    assert cli.sql(first) == [("2025-09-11",)]


def test_history_can_be_off(cli, monkeypatch):
    count = "SELECT count(DISTINCT week_ending) FROM weekly_rankings"
    monkeypatch.setattr(refit, "_HISTORY_SECONDS", 0)
    assert "--history" in cli.load(as_csv(ROWS)).stderr
    for flag, weeks in [("", 0), ("--history", 10), ("", 10), ("--no-history", 0), ("", 0)]:
        cli(f"update {flag}")
        assert cli.sql(count) == [(weeks,)]


@pytest.mark.parametrize(
    ("now", "then"), [("2026-01-01", "2025-11-03"), ("2025-10-19", "2025-10-13")]
)
def test_movement_is_since_last_week(cli, now, then):
    cli.load(as_csv(ROWS))
    ranks = [column(rankings.fit(as_frame(ROWS), before=day), "rank") for day in (then, now)]
    moved = {team["team"]: team["movement"] for team in cli.json(f"show --before {now}")["teams"]}
    assert moved == (ranks[0] - ranks[1]).to_dict()
    assert any(moved.values())


def test_a_team_with_the_chance_it_had_beforehand(cli):
    cli.load(as_csv(ROWS), "--home-advantage")
    team = cli.json("team düren")
    assert len(team["games"]) == 10 and team["games"][0]["p_win"] is None
    assert team["weeks"][-1]["ability"] == pytest.approx(team["ability"], abs=1e-7)
    for game in team["games"][-4:]:
        fit = rankings.fit(as_frame(ROWS), before=game["date"], home_advantage=True)
        lead = column(fit)["Düren"] - column(fit)[game["opponent"]]
        lead += fit.home_advantage.estimate * (1 if game["venue"] == "home" else -1)
        assert game["p_win"] == pytest.approx(expit(lead), abs=1e-7)
