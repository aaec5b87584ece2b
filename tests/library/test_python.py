"""Python offers all that the commands do, with the same numbers."""

import inspect
import io
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from samples import AWKWARD, TEAMS, as_csv, as_frame, design, information, season, unplayed, wins

import rankings
from rankings import RankingsError
from rankings.cli import rankings_command
from rankings.core.settings import OPTIONS

ROWS = season()


@pytest.fixture
def db():
    Path("games.csv").write_text(as_csv(ROWS[:24] + unplayed(ROWS[24:])), encoding="utf-8")
    with rankings.open("rankings.db") as database:
        database.update("club", "s", source="games.csv", home_advantage=True)
        yield database


def printed(cli, line):
    text = cli(f"{line} --format csv").stdout.replace("'--", "--")  # guarded for spreadsheets
    return pd.read_csv(io.StringIO(text))


def assert_same(frame, expected):
    as_printed = pd.read_csv(io.StringIO(frame.to_csv(index=False)))
    pd.testing.assert_frame_equal(as_printed, expected, check_dtype=False, rtol=1e-12)


def test_every_command_gives_the_same_from_python(cli, db, capsys):
    club = db.season("club", "s")
    tables = {
        "update --from games.csv": db.update(source="games.csv").ranking.table,
        "rank games.csv --link probit": rankings.fit("games.csv", link="probit").table,
        "show": club.ranking.table,
        "show --before 2025-10-01": db.season(before="2025-10-01").ranking.table,
        "team esk": club.team("esk"),
        "check": club.check(),
        "standings": club.standings(),
        "path --penalties 0.2,1": club.path([0.2, 1]),
        "predict --days 7": club.predict(days=7),
        "predict esk brill --neutral": club.predict("esk", "brill", neutral=True),
        "simulate --runs 200 --seed 3": club.simulate(runs=200, seed=3),
        "backtest": club.backtest(),
        "leagues": db.leagues(),
        "log": db.log(),
        "log 1": db.log(1),
        "export": db.export(),
    }
    assert capsys.readouterr() == ("", "")
    for line, table in tables.items():
        assert_same(table, printed(cli, line))

    comparison, answer = club.ranking.compare("esk", "brill"), cli.json("compare esk brill")
    assert vars(comparison) == {name: answer[name] for name in vars(comparison)}
    assert club.ranking.chance("esk", "brill", "away") == pytest.approx(
        answer["chances"]["away"]["win"]
    )
    cli("report --out typed.html")
    assert club.report("called.html").read_bytes() == Path("typed.html").read_bytes()

    db.update("club", "t", source=wins(("Esk Town", "Brill")))
    edits = {
        "merge 'Esk Town' Esk": lambda: db.merge("Esk Town", "Esk"),
        "unmerge 'Esk Town'": lambda: db.unmerge("Esk Town"),
        "rename u --season t": lambda: db.rename("u", season="t"),
        "delete --season u": lambda: db.delete(season="u"),
    }
    for line, edit in edits.items():
        cli(line)
        by_command = cli.sql("SELECT * FROM team_strengths")
        cli("undo")
        assert edit().kind == line.split()[0]
        assert cli.sql("SELECT * FROM team_strengths") == by_command
    assert db.undo().kind == "delete"
    walked = {line.split()[0] for line in [*tables, *edits, "compare", "report", "undo"]}
    assert walked == set(rankings_command.commands)


@pytest.mark.parametrize("function", [rankings.fit, rankings.Database.update])
def test_every_option_is_a_named_keyword_with_a_type(function):
    parameters = inspect.signature(function).parameters
    for name in OPTIONS:
        assert parameters[name].annotation is not inspect.Parameter.empty


@pytest.mark.parametrize("reference", ["average", "Esk"])
def test_the_covariance_is_the_inverse_information_fitted_or_stored(db, reference):
    games = as_frame(ROWS)
    db.update("club", "all", source=games, reference=reference, home_advantage=True)
    for ranking in (
        db.season().ranking,
        rankings.fit(games, reference=reference, home_advantage=True),
    ):
        ability = ranking.table.set_index("team").ability[list(TEAMS)]
        X, _ = design(games, TEAMS[1:], home=True)
        beta = np.append(ability.iloc[1:] - ability.iloc[0], ranking.home_advantage.estimate)
        from_first = np.pad(np.linalg.inv(information(X, beta))[:-1, :-1], (1, 0))
        origin = np.full(6, 1 / 6) if reference == "average" else np.array(TEAMS) == reference
        shift = np.eye(6) - origin
        expected = shift @ from_first @ shift.T
        assert np.allclose(ranking.covariance.loc[list(TEAMS), list(TEAMS)], expected)
        assert np.allclose(np.diag(ranking.covariance), ranking.table.se**2)


def test_a_season_stays_as_it_was_when_the_database_moves_on(db):
    earlier = db.season()
    done = db.update(source=as_frame(ROWS))
    assert (done.added, done.corrected, done.ranking.games) == (6, 0, 30)
    assert earlier.ranking.games == earlier.games.home_score.count() == 24
    last_week = earlier.history[earlier.history.week_ending == earlier.history.week_ending.max()]
    assert np.allclose(last_week.ability, earlier.ranking.table.ability)
    assert not list(Path().glob("rankings.db-*"))  # nothing holds the file open


def test_an_edited_frame_is_a_new_version_of_its_source():
    db, games = rankings.open(), wins("AB", "BC", "CA", "AC")
    db.update("club", "s", games)
    assert db.update("club", "s", games).added == 0
    assert db.update("club", "s", pd.concat([games, wins("BA")])).added == 1


def test_presets_and_configuration_are_known():
    Path("own.toml").write_text("[leagues.premier-league]\npenalty = 1.0")
    db = rankings.open("other.db", config="own.toml")
    ranking = db.update("premier-league", "2014-15", before="2014-09-01").ranking
    assert ranking.settings.penalty == 1 and ranking.games == 30


def test_mistakes_raise_with_their_cure(db):
    with pytest.raises(RankingsError, match="Did you mean home_advantage"):
        db.update(home_advantge=True)
    with pytest.raises(RankingsError, match="is the database"):
        db.export(out="rankings.db")
    with pytest.raises(RankingsError, match="different groups"):
        rankings.fit(wins("AB", "CD")).compare("A", "C")


def test_names_stay_text_in_print_notebook_and_plot():
    from matplotlib.figure import Figure

    ranking = pickle.loads(pickle.dumps(rankings.fit(as_frame(season(AWKWARD)))))
    assert all(name in str(ranking) for name in AWKWARD)
    assert "<script>" not in ranking._repr_html_() and "<table>" in ranking._repr_html_()
    axes = ranking.plot(Figure().subplots(), top=4)
    assert [label.get_text() for label in axes.get_yticklabels()] == ranking.table.team[:4].tolist()
    assert np.allclose(axes.lines[0].get_xdata(), ranking.table.ability[:4])


def test_compare_says_what_its_figure_is_and_shows_only_rows_that_differ(cli):
    cli.load("left,right,winner\nx,y,left\nx,y,tie\ny,x,tie\nx,y,left\n")
    text = " ".join(cli("compare x y").stdout.split())
    assert "half a win, and 50% of all the results are draws" in text
    assert not any(word in text for word in ("Loss", "home", "away", "neutral", "1–0"))
