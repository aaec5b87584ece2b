"""The presets' sources: invented games in the publishers' layouts, served on loopback."""

import io
import random
import re
import shutil
from datetime import date, datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from test_downloads import serving

from rankings.core import config
from rankings.core.config import Config
from rankings.core.read_options import ReadOptions

RELEASE = "/sportsdataverse/sportsdataverse-data/releases/download/espn_nba_schedules"
REPOSITORY = "/sportsdataverse/hoopR-nba-data/main/nba/schedules/parquet"
NFL = "/nflverse/nfldata/master/data/games.csv"
CLUBS = ["Ashby Owls", "Brill Foxes", "Crook Bears", "Dent Hares"]
GAMES = """
    SELECT day, coalesce(hosts.shown_as, hosts.name), coalesce(guests.shown_as, guests.name),
           home_score, away_score, neutral
    FROM games
    JOIN teams AS hosts ON hosts.id = home_id
    JOIN teams AS guests ON guests.id = away_id"""


@pytest.fixture
def today(monkeypatch):
    def set_to(day):
        class Fixed(date):
            @classmethod
            def today(cls):
                return date.fromisoformat(day)

        monkeypatch.setattr("rankings.library.sources.date", Fixed)
        monkeypatch.setattr("rankings.ingest.presets.date", Fixed)

    set_to("2026-12-21")
    return set_to


@pytest.fixture
def publisher(monkeypatch, tmp_path, today):
    """The presets as they are, but for the host of every address."""
    monkeypatch.delenv("RANKINGS_OFFLINE")
    monkeypatch.setenv("no_proxy", "*")
    real = config.bundled_folder
    folder = shutil.copytree(real("config"), tmp_path / "presets")
    monkeypatch.setattr(config, "bundled_folder", lambda n: folder if n == "config" else real(n))
    with serving() as server:
        for file in folder.glob("*.toml"):
            text = re.sub(r"https://[^/]+", server.address, file.read_text(encoding="utf-8"))
            file.write_text(text, encoding="utf-8")
        yield server


def stored(cli):
    return sorted(cli.sql(GAMES), key=lambda game: game[:3])


def espn_row(day, home, away, home_score=0, away_score=0, status="FINAL", **changes):
    tip_off = datetime.fromisoformat(f"{day}T22:30").replace(tzinfo=ZoneInfo("America/New_York"))
    in_utc = f"{tip_off.astimezone(ZoneInfo('UTC')):%Y-%m-%dT%H:%MZ}"
    row = {
        "id": tip_off.toordinal(),
        "date": in_utc,
        "time_valid": True,
        "neutral_site": False,
        "start_date": in_utc,
        "notes_type": "",
        "notes_headline": "",
        "type_abbreviation": "STD",
        "venue_full_name": f"{home} Arena",
        "status_period": 4,
        "status_type_name": f"STATUS_{status}",
        "status_type_completed": status == "FINAL",
        "status_type_description": status.title(),
    }
    sides = ("home", home, home_score, away_score), ("away", away, away_score, home_score)
    for side, name, own, other in sides:
        row |= {
            f"{side}_id": len(name),
            f"{side}_location": name.split()[0],
            f"{side}_name": name.split()[-1],
            f"{side}_abbreviation": name[:3].upper(),
            f"{side}_display_name": name,
            f"{side}_score": own,
            f"{side}_winner": own > other if status == "FINAL" else None,
            f"{side}_linescores": [{"value": own / 4, "displayValue": None, "period": 1.0}],
            f"{side}_records": [{"name": "overall", "type": "total", "summary": "1-0"}],
        }
    row |= {"game_id": row["id"], "season": 2027, "season_type": 2}
    return row | {"game_date_time": tip_off, "game_date": tip_off.date()} | changes


def parquet(rows, without=()):
    file = io.BytesIO()
    pq.write_table(pa.Table.from_pylist(rows).drop_columns(list(without)), file)
    return file.getvalue()


def invented_games(teams, start, count, seed=0):
    """As `stored` gives them."""
    chance = random.Random(seed)
    return [
        (
            str(date.fromisoformat(start) + timedelta(index)),
            *chance.sample(teams, 2),
            *chance.sample(range(3, 130), 2),
            chance.random() < 0.2,
        )
        for index in range(count)
    ]


def espn_rows(games):
    return [espn_row(*game, neutral_site=neutral) for *game, neutral in games]


NBA_GAMES = invented_games(CLUBS, "2026-10-20", 24)
NESTED = ["home_linescores", "away_linescores", "home_records", "away_records"]


@pytest.mark.parametrize(("folder", "without"), [(RELEASE, []), (REPOSITORY, NESTED)])
def test_nba_keeps_the_regular_season_and_its_fixtures(cli, publisher, folder, without):
    owls, foxes, bears, hares = CLUBS
    rows = [
        *espn_rows(NBA_GAMES),
        espn_row("2026-10-05", owls, "Overseas Guests", 120, 80, season_type=1),
        espn_row("2026-12-01", owls, foxes, status="POSTPONED"),
        espn_row("2026-12-02", bears, hares, status="CANCELED"),
        espn_row("2026-12-09", foxes, bears, 99, 98, type_abbreviation="SEMI"),
        espn_row("2026-12-15", foxes, hares, 101, 90, type_abbreviation="CC"),
        espn_row("2026-12-21", hares, owls, 55, 41, status="HALFTIME"),
        espn_row("2026-12-22", "TBD", "TBD", status="SCHEDULED"),
        espn_row("2026-12-23", owls, "TBD", status="SCHEDULED"),
        espn_row("2027-01-08", owls, foxes, status="SCHEDULED", notes_headline=None),
        espn_row("2027-02-19", "Team A", "Team B", 40, 35, notes_headline="NBA Rising Stars Final"),
        espn_row("2027-02-21", "East", "West", 190, 180, type_abbreviation="ALLSTAR"),
        espn_row("2027-04-14", bears, owls, 100, 90, season_type=5),
        espn_row("2027-04-20", bears, foxes, 100, 90, season_type=3),
    ]
    publisher.files[f"{folder}/nba_schedule_2027.parquet"] = parquet(rows[::-1], without)
    assert "Took 2026-27, the current season" in cli("update").stderr
    assert stored(cli) == [
        *NBA_GAMES,
        ("2026-12-09", foxes, bears, 99, 98, False),
        ("2026-12-21", hares, owls, None, None, False),
        ("2027-01-08", owls, foxes, None, None, False),
    ]


def test_nba_follows_a_fixture_that_is_postponed_and_made_up(cli, publisher):
    def update_with(*rows):
        file = parquet([*espn_rows(NBA_GAMES), *rows])
        publisher.files[f"{RELEASE}/nba_schedule_2027.parquet"] = file
        cli("update --league nba")
        return stored(cli)[len(NBA_GAMES) :]

    pair = CLUBS[:2]
    postponed = espn_row("2026-12-01", *pair, status="POSTPONED")
    assert len(update_with(espn_row("2026-12-01", *pair, status="SCHEDULED"))) == 1
    assert update_with(postponed) == []
    made_up = update_with(postponed, espn_row("2026-12-18", *pair, 90, 80))
    assert made_up == [("2026-12-18", *pair, 90, 80, False)]


def test_each_nba_season_has_one_publisher(cli):
    downloads = Config().league("nba").downloads
    assert downloads[-1].reading == downloads[-2].reading
    for year in range(2004, 2030):
        serving_it = [copy for copy in downloads if copy.serves(f"{year}-{year - 1999:02}")]
        assert {bool(copy.sha256) for copy in serving_it} == {year < 2015}
    for season in ("2003-04", "2026", "spring"):
        assert "download from 2004-05" in cli.error(f"update --league nba --season {season}")


def nflverse(games, game_type="REG"):
    """Without the header."""
    lines = []
    for day, home, away, own, other, neutral in games:
        season = (date.fromisoformat(day) - timedelta(90)).year
        scores = ["", "", "", ""] if own is None else [own, other, own - other, own + other]
        cells = [f"{season}_01_{away}_{home}", season, game_type, 1, day, "Sunday", "13:00", away]
        cells += [scores[1], home, scores[0], "Neutral" if neutral else "Home", *scores[2:]]
        lines.append(",".join(map(str, [*cells, 0, 7, 7, -3.5, "A Field"])) + "\n")
    return "".join(lines).encode()


NFL_HEADER = (
    b"game_id,season,game_type,week,gameday,weekday,gametime,away_team,away_score,home_team,"
    b"home_score,location,result,total,overtime,away_rest,home_rest,spread_line,stadium\n"
)
NAMES = {
    "LA": "Los Angeles Rams",
    "NO": "New Orleans Saints",
    "NE": "New England Patriots",
    "LV": "Las Vegas Raiders",
}
NFL_2025 = invented_games(list(NAMES), "2025-12-15", 20, seed=1)
NFL_2026 = invented_games(list(NAMES), "2026-09-10", 20, seed=2)


def named(games):
    return [(day, NAMES[home], NAMES[away], *rest) for day, home, away, *rest in games]


def test_nfl_takes_one_season_with_its_ties_and_fixtures(cli, publisher):
    games = [
        *NFL_2026,
        ("2026-11-01", "LA", "NO", 20, 20, False),
        ("2027-01-10", "NE", "LV", None, None, True),
    ]
    publisher.files[NFL] = NFL_HEADER + nflverse(NFL_2025 + games)
    assert "Took 2026, the current season" in cli("update --league nfl").stderr
    assert stored(cli) == named(games)
    assert "current season" not in cli("update").stderr


def test_nfl_leaves_out_the_play_offs_and_takes_conditions_on_top(cli, publisher):
    final = nflverse([("2026-02-08", "NE", "LA", 13, 29, True)], "SB")
    publisher.files[NFL] = NFL_HEADER + nflverse(NFL_2025) + final
    cli("update --league nfl --season 2025")
    assert stored(cli) == named(NFL_2025)
    Path("rankings.db").unlink()
    Path("rankings.toml").write_text('[leagues.nfl]\nwhere = "location=Home"')
    cli("update --league nfl --season 2025")
    assert stored(cli) == named(game for game in NFL_2025 if not game[-1])


def test_both_names_of_an_nfl_season_are_one_season(cli, publisher):
    publisher.files[NFL] = NFL_HEADER + nflverse(NFL_2025 + NFL_2026)
    for typed in ("2025-26", "2025", "2025/2026"):
        assert cli.json(f"update --league nfl --season {typed}")["season"] == "2025"
    assert stored(cli) == named(NFL_2025)


def test_a_season_stored_under_its_longer_name_keeps_it(cli):
    Path("own.csv").write_text("winner,loser\nA,B\nB,A\n")
    Path("rankings.toml").write_text("[leagues.nfl]\nseasons_by_year = false")
    cli("update --league nfl --season 2025-26 --from own.csv")
    Path("rankings.toml").unlink()
    for typed in ("2025", "2025-26"):
        assert cli.json(f"update --season {typed} --from own.csv")["season"] == "2025-26"


def test_a_copy_saved_for_one_season_does_not_pass_for_the_next(cli, publisher, today):
    publisher.files[NFL] = NFL_HEADER + nflverse(NFL_2025 + NFL_2026[:8])
    cli("update --league nfl --season 2025")
    today("2027-06-01")
    assert "offline" in cli.error("--offline update --league nfl --season 2026")
    publisher.files[NFL] = NFL_HEADER + nflverse(NFL_2025 + NFL_2026)
    cli("update --league nfl --season 2026")
    publisher.files[NFL] = NFL_HEADER + nflverse(NFL_2025)
    cli("update --league nfl --season 2025")
    assert cli.json("--db other.db --offline update --league nfl --season 2026")["games"] == 20


def test_a_users_aliases_apply_to_either_spelling(cli, publisher):
    publisher.files[NFL] = NFL_HEADER + nflverse(NFL_2026)
    aliases = '{ LA = "Rams", "New Orleans Saints" = "Saints" }'
    Path("rankings.toml").write_text(f"[leagues.nfl]\naliases = {aliases}")
    cli("update --league nfl")
    assert {game[1] for game in stored(cli)} == {"Rams", "Saints", NAMES["NE"], NAMES["LV"]}


@pytest.mark.parametrize("league", ["nba", "nfl"])
def test_a_users_file_is_read_without_the_downloads_options(cli, league):
    Path("own.csv").write_text("winner,loser\nLA,NO\nNO,LA\n")
    assert "Name the season" in cli.error(f"update --league {league} --from own.csv")
    cli(f"update --league {league} --season 2025-26 --from own.csv")
    assert {game[1] for game in cli.sql(GAMES)} == {"LA", "NO"}


@pytest.mark.parametrize(
    ("day", "nba", "football", "nfl"),
    [
        ("2026-12-21", "2026-27", "2026-27", "2026"),
        ("2027-01-01", "2026-27", "2026-27", "2026"),
        ("2027-05-31", "2026-27", "2026-27", "2026"),
        ("2027-07-31", "2026-27", "2026-27", "2027"),
        ("2027-08-01", "2026-27", "2027-28", "2027"),
        ("2027-09-01", "2027-28", "2027-28", "2027"),
    ],
)
def test_the_season_in_play(cli, today, day, nba, football, nfl):
    today(day)
    for league, season in {"nba": nba, "serie-a": football, "nfl": nfl}.items():
        assert re.search(rf" {season}(?!-)", cli.error(f"update --league {league}"))


def test_a_bare_first_update_offline_shows_the_bundled_season(cli):
    result = cli("update")
    assert result.stdout.startswith("Premier League 2016-17: 380 games")
    assert "current season" not in result.stderr


def test_leagues_says_which_seasons_can_be_had(cli):
    sources = {each["league"]: each["source"] for each in cli.json("leagues")["leagues"]}
    assert sources["nba"] == "download from 2004-05"
    assert sources["nfl"] == "download from 1999"
    assert sources["premier-league"] == "bundled 2013-14 to 2016-17, else download"


def test_conditions_add_up():
    Path("rankings.toml").write_text('[leagues.club]\nwhere = "a!=1"\nno_header = true')
    options = Config().league("club").reading.overlaid(ReadOptions(where=("b=",)))
    assert options.where == ("a!=1", "b=") and options.no_header


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('where = "clay"', "where must be"),
        ('where = ["a=1", "!=2"]', "where must be"),
        ('no_header = "yes"', "no_header must be"),
        ("new_season_month = 13", "from 1 to 12"),
        ('downloads = [{ where = "a=1" }]', "each with a url"),
        ('downloads = [{ url = "u", colums = {} }]', "Did you mean columns"),
        ('downloads = [{ url = "u", first_season = 1999 }]', "entry 1 of downloads: first_season"),
        ('downloads = [{ url = "u", first_season = "2001", last_season = "2000" }]', "no season"),
    ],
)
def test_a_bad_key_is_named(cli, line, cause):
    Path("rankings.toml").write_text(f"[leagues.club]\n{line}")
    assert cause in cli.error("leagues")
