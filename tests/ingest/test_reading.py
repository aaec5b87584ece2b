import gzip
import json
from datetime import date, datetime
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from samples import BUNDLED, HEADER, as_csv, as_frame, column, season, wins

import rankings
from rankings import RankingsError
from rankings.ingest import limits

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

ROWS = season()
EXPECTED = column(rankings.fit(as_frame(ROWS)))


def read(content, **options):
    Path("games.dat").write_bytes(content.encode() if isinstance(content, str) else content)
    return rankings.read_games("games.dat", **options)


def pick(home_score, away_score, home_win, draw, away_win):
    return [draw, home_win, away_win][np.sign(home_score - away_score)]


# Each layout is a header, and the rows for one game.
LAYOUTS = {
    "ours": (HEADER, lambda d, h, a, x, y: [[d, h, a, x, y]]),
    "football-data": (
        "Div,Date,HomeTeam,AwayTeam,FTHG,FTAG,FTR,HTHG,HTAG\n",
        lambda d, h, a, x, y: [["E0", d, h, a, x, y, pick(x, y, *"HDA"), 0, 0]],
    ),
    "basketball-reference": (
        "Date,,Visitor/Neutral,PTS,Home/Neutral,PTS,,Notes\n",
        lambda d, h, a, x, y: [[d, "Box Score", a, y, h, x, "", ""]],
    ),
    "score cell": ("Date,Team 1,FT,Team 2\n", lambda d, h, a, x, y: [[d, h, f"{x}–{y}", a]]),
    "colon": ("Datum,Heim,Gast,Ergebnis\n", lambda d, h, a, x, y: [[d, h, a, f"{x}:{y}"]]),
    "letter": ("date,home,away,result\n", lambda d, h, a, x, y: [[d, h, a, pick(x, y, *"HDA")]]),
    "chess": (
        "Date,White,Black,Result\n",
        lambda d, h, a, x, y: [[d, h, a, pick(x, y, "1-0", "½-½", "0-1")]],
    ),
    "sports-reference": (
        "Date,Winner/tie,,Loser/tie,PtsW,PtsL\n",
        lambda d, h, a, x, y: [[d, h, "", a, x, y] if x >= y else [d, a, "@", h, y, x]],
    ),
    "vote": (
        "date,left,right,winner\n",
        lambda d, h, a, x, y: [[d, h, a, pick(x, y, "left", "tie", "right")]],
    ),
    "arena": (
        "date,model_a,model_b,winner\n",
        lambda d, h, a, x, y: [[d, h, a, pick(x, y, "model_a", "tie (bothbad)", "model_b")]],
    ),
    "named winner": (
        "date,player1,player2,winner\n",
        lambda d, h, a, x, y: [[d, h, a, pick(x, y, h, "draw", a)]],
    ),
    "counts": (
        "date,player1,player2,win1,win2,draws\n",
        lambda d, h, a, x, y: [[d, h, a, int(x > y), int(x < y), int(x == y)]],
    ),
    "row per team": (
        "date,team,opponent,venue,gf,ga\n",
        lambda d, h, a, x, y: [[d, h, a, "Home", x, y], [d, a, h, "Away", y, x]],
    ),
    "matchup": (
        "GAME_DATE,TEAM_NAME,MATCHUP,PF,PTS\n",
        lambda d, h, a, x, y: [[d, a, f"{a} @ {h}", 9, y], [d, h, f"{h} vs. {a}", 7, x]],
    ),
}
NOBODY_HOME = {"vote", "arena", "named winner", "counts"}


def workbook(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save("book.xlsx")
    return Path("book.xlsx").read_bytes()


def dated(form):
    def saved(header, rows):
        def cell(value):
            is_date = isinstance(value, str) and value.startswith("2025-")
            return date.fromisoformat(value).strftime(form) if is_date else value

        return as_csv([list(map(cell, row)) for row in rows], header)

    return saved


SAVINGS = {
    "plain": lambda header, rows: as_csv(rows, header),
    "semicolons": lambda header, rows: as_csv(rows, header, ";"),
    "bom and crlf": lambda h, rows: as_csv(rows, h).replace("\n", "\r\n").encode("utf-8-sig"),
    "utf-16 tabs": lambda header, rows: as_csv(rows, header, "\t").encode("utf-16"),
    "cp1252": lambda header, rows: as_csv(rows, header).encode("cp1252"),
    "gzip": lambda header, rows: gzip.compress(as_csv(rows, header).encode()),
    "upper case": lambda header, rows: as_csv(rows, header.upper()),
    "title rows": lambda header, rows: "Our league\n,,\n\n" + as_csv(rows, header),
    "trailing commas": lambda header, rows: as_csv(rows, header).replace("\n", ",,\n"),
    "repeated header": lambda h, rows: as_csv(rows[:6], h) + "October\n" + as_csv(rows[6:], h),
    "xlsx": lambda header, rows: workbook([["Our league"], header.strip().split(","), *rows]),
    "day first": dated("%d/%m/%Y"),
    "month first": dated("%m/%d/%y"),
    "in words": dated("%a, %b %d, %Y"),
    "with times": dated("%Y-%m-%dT19:30:00Z"),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_however_saved_gives_one_ranking(layout, saving):
    header, rows_of = LAYOUTS[layout]
    games = read(SAVINGS[saving](header, [row for game in ROWS for row in rows_of(*game)]))
    sides = zip(games.date.dt.strftime("%Y-%m-%d"), games.home, games.away, strict=True)
    assert sorted(sides) == sorted(tuple(row[:3]) for row in ROWS)
    assert games.neutral.all() if layout in NOBODY_HOME else not games.neutral.any()
    pd.testing.assert_series_equal(column(rankings.fit(games)), EXPECTED)


def test_json_in_lines_and_nested():
    records = as_frame(ROWS).to_dict("records")
    matches = [
        {"date": d, "team1": h, "team2": a, "score": {"ht": [0, 0], "ft": [x, y]}}
        for d, h, a, x, y in ROWS
    ]
    nested = {"name": "Club", "rounds": [{"matches": matches[:9]}, {"matches": matches[9:]}]}
    for text in (json.dumps(records), "\n".join(map(json.dumps, records)), json.dumps(nested)):
        pd.testing.assert_series_equal(column(rankings.fit(read(text))), EXPECTED)


def test_standard_input(cli):
    table = json.loads(cli("rank - --format json", stdin=as_csv(ROWS)).stdout)
    assert table["games"] == len(ROWS)


@pytest.mark.parametrize(
    ("name", "played", "fixtures", "teams"),
    [
        ("nba-2012-13.csv", 1229, 0, 30),
        ("nba-2013-14.csv", 1230, 0, 30),
        ("nba-2014-15.csv", 1230, 0, 30),
        ("nba-2014-15-month-rows.csv", 1230, 0, 30),
        ("nba-2014-15-on-2015-02-02.csv", 723, 507, 30),
        ("nba-stats-playoffs-2014-15.csv", 81, 0, 16),
        ("nhl-2014-15.csv", 1319, 0, 30),
        ("football-data-E0-2023-24-partial.csv", 203, 0, 20),
        ("openfootball-de.1-2025-26.json", 225, 81, 18),
        ("internationals.csv", 49520, 0, 337),
        ("atp-2014.csv", 2901, 0, 428),
        ("atp-1968-2024.csv.gz", 194993, 0, 7556),
        ("llmfao-votes.csv", 8931, 0, 59),
    ],
)
def test_real_files_give_their_counts(data, name, played, fixtures, teams):
    games = rankings.read_games(data / name)
    counts = (
        games.home_score.count(),
        games.home_score.isna().sum(),
        len({*games.home, *games.away}),
    )
    assert counts == (played, fixtures, teams)


def test_a_row_per_team_reads_points_not_fouls(data):
    table = rankings.fit(data / "nba-stats-playoffs-2014-15.csv").table.set_index("team")
    assert table.loc["Golden State Warriors", ["wins", "losses"]].tolist() == [16, 5]


def test_four_sources_of_one_season_agree(data):
    names = (
        "football-data-E0-2014-15.csv",
        "footballcsv-eng.1-2014-15.csv",
        "openfootball-en.1-2014-15.json",
    )
    files = [BUNDLED / "2014-15.csv", *(data / name for name in names)]
    abilities = [rankings.fit(file, home_advantage=True).table.ability for file in files]
    assert np.ptp(abilities, axis=0).max() < 1e-7


def test_names_stay_as_typed_and_spellings_are_one_team():
    games = read("winner,loser\nNA,None\n007,NA\nSão Paulo,7\nSão Paulo,NA\nSa\u0303o  paulo ,7\n")
    assert {*games.home, *games.away} == {"NA", "None", "007", "7", "São Paulo"}


def test_games_that_were_called_off_are_no_results():
    games = read(
        "date,home,away,score,status\n2025-01-01,A,B,2-1,\n2025-01-02,A,C,P-P,\n"
        "2025-01-03,B,C,1-0,Abandoned\n2025-01-04,C,A,,Cancelled\n"
    )
    assert games.home_score.count() == 1


def test_bad_rows_are_listed_together_and_nothing_is_stored(cli):
    bad = [
        "2025-09-06,Esk,esk,1,0",
        "2025-09-06,Esk,Brill,1,",
        "2025-09-06,Esk,Brill,-1,0",
        "2025-02-30,Esk,Brill,1,0",
    ]
    text = HEADER + "\n".join(bad) + "\n" + as_csv(ROWS, "")
    message = cli.refuse(text)
    for line, cause in enumerate(
        ["against itself", "missing", "negative", "not a possible date"], 2
    ):
        assert any(
            f"games.csv, line {line}:" in said and cause in said for said in message.splitlines()
        )
    assert not Path("rankings.db").exists()
    assert "Skipped 4 bad rows" in cli.load(text, "--skip-bad-rows").stderr
    assert cli.json("show")["games"] == len(ROWS)


def test_ambiguous_dates_name_the_option():
    text = HEADER + "01/02/2025,A,B,1,0\n03/02/2025,B,A,1,0\n"
    with pytest.raises(RankingsError, match=r"line 2.*--date-order"):
        read(text)
    assert read(text, date_order="mdy").date.dt.month.tolist() == [1, 3]
    assert read(text + "13/02/2025,A,B,1,0\n").date.dt.month.tolist() == [2, 2, 2]


def test_a_score_that_excel_made_a_date():
    with pytest.raises(RankingsError, match=r"row 3.*Excel"):
        read(
            workbook(
                [["home", "away", "score"], ["A", "B", "0-0"], ["B", "A", datetime(2025, 1, 2)]]
            )
        )


def test_unknown_columns_can_be_named_by_flag_or_config(cli):
    text = as_csv(ROWS, "Datum,Gastgeber,Gast,Eins,Zwei\n")
    message = cli.refuse(text)
    assert "Gastgeber, Gast, Eins" in message and "--column home=Gastgeber" in message
    Path("rankings.toml").write_text(
        '[leagues.club.columns]\nhome_score = "Eins"\naway_score = "Zwei"'
    )
    cli.load(text, "--column home=Gastgeber")
    assert cli.json("show")["games"] == len(ROWS)


def test_several_seasons_are_never_pooled_silently(cli):
    later = season(start=date(2026, 9, 5))
    rows = [["2025/26", *row] for row in ROWS] + [["2026/27", *row] for row in later[:9]]
    Path("both.csv").write_text(as_csv(rows, "season," + HEADER), encoding="utf-8")
    assert cli.json("rank both.csv --season 2026-27")["games"] == 9
    assert "pooled" in cli("rank both.csv").stderr
    assert "not 2030-31" in cli.error("rank both.csv --season 2030-31")
    Path("bare.csv").write_text(as_csv(ROWS + later[:9]), encoding="utf-8")
    assert "9 games lie outside" in cli("update --league x --season 2025-26 --from bare.csv").stderr


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        pytest.param(b"", "is empty", id="empty"),
        pytest.param(HEADER, "no games", id="header"),
        pytest.param("<!DOCTYPE html><html>", "web page", id="html"),
        pytest.param('[{"winner": "A",\n"loser"}]', "line 2", id="json"),
        pytest.param("[" * 1000, "nested levels", id="nesting"),
        pytest.param(
            "winner,loser\n" + "A" * 200_000 + ",B\n", "longer than the limit", id="field"
        ),
        pytest.param("winner,loser\n" + "A" * 300 + ",B\n", "200 characters", id="name"),
        pytest.param('winner,loser\n"A,B\nC,D\nE,F\n', "quotation mark", id="quote"),
        pytest.param(gzip.compress(b"winner,loser\n" * 99)[:-9], "damaged gzip", id="gzip"),
        pytest.param(b"PK\x03\x04 nothing", "xlsx", id="zip"),
    ],
)
def test_broken_files_get_a_cause(content, cause):
    with pytest.raises(RankingsError, match=cause):
        read(content)


def test_limits_on_size_and_teams(monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 1000)
    monkeypatch.setattr(limits, "TEAMS", 3)
    with pytest.raises(RankingsError, match="1,000 bytes when decompressed"):
        read(gzip.compress(b"A,B\n" * 1000))
    with pytest.raises(RankingsError, match="3 teams"):
        rankings.fit(wins("AB", "CD"))


def test_damaged_files_never_give_a_traceback():
    random, read_well = np.random.default_rng(0), 0
    for header, rows_of in LAYOUTS.values():
        whole = as_csv([row for game in ROWS[:6] for row in rows_of(*game)], header).encode()
        for _ in range(40):
            content = bytearray(whole[: random.integers(20, 2 * len(whole))])
            for place in random.integers(0, len(content), random.integers(0, 4)):
                content[place] = random.choice(list(b',"\n-0 9x\xff;'))
            try:
                read_well += len(read(bytes(content))) > 0
            except RankingsError as error:
                assert "games.dat" in str(error)
    assert read_well > 100


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", ["Северная Звезда", "Речники", "Торпедо Луга"]),
        ("cp1250", ["Łąka Górna", "Świt", "Jabłoń"]),
        ("cp932", ["東京ひかり", "大阪クラブ", "さくら"]),
    ],
)
def test_other_code_pages_are_inferred_and_named(encoding, names):
    Path("games.csv").write_bytes(as_csv(season(names)).encode(encoding))
    with pytest.warns(UserWarning, match=f"read as {encoding}"):
        assert set(rankings.read_games("games.csv").home) == set(names)


def test_a_doubtful_code_page_shows_the_words_to_check(cli):
    Path("games.csv").write_bytes("winner,loser\nBaník,Přelouč\n".encode("cp1250"))
    result = cli("rank games.csv")
    assert "'Baník' or 'Přelouč' is misspelled" in result.stderr and "Přelouč" in result.stdout
    assert "Pøelouè" in cli("rank games.csv --encoding cp1252").stdout


def test_names_on_one_side_are_not_matched_with_ids_on_the_other(cli):
    message = cli.refuse("winner_id,winner_name,loser_id\n1,Ashby,2\n2,Brill,1\n")
    assert "the two sides" in message


def test_scores_in_scientific_format(cli):
    cli.load("home,away,home_score,away_score\nAshby,Brill,1.01E+02,9.90E+01\n")
    assert cli.sql("SELECT home_score, away_score FROM game_results") == [(101, 99)]


@pytest.mark.parametrize(
    ("text", "record"),
    [
        ("left,right,winner\nx,y,A\nx,y,A\nx,y,tie\n", [2, 1, 0]),
        ("home,away,result\nx,y,A\nx,y,A\nx,y,D\n", [0, 1, 2]),
        ("winner,loser,result\nx,y,tie\nx,y,win\n", [1, 1, 0]),
        ("winner,loser,draw\nx,y,yes\nx,y,no\ny,x,\n", [1, 1, 1]),
        ("winner,loser,votes\nx,y,10\ny,x,1\n", [10, 0, 1]),
    ],
)
def test_votes_draws_and_counts_beside_the_names(text, record):
    Path("games.csv").write_text(text)
    table = rankings.fit("games.csv").table.set_index("team")
    assert table.loc["x", ["wins", "draws", "losses"]].tolist() == record


def test_a_number_can_be_the_reference():
    games = pd.DataFrame({"winner": [1, 2, 3, 2], "loser": [2, 3, 1, 1]})
    assert rankings.fit(games, reference=2).table.set_index("team").ability["2"] == 0
