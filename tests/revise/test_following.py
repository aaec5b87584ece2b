"""A season follows its source through any edit, and every change can be undone."""

import copy
import json
import tarfile
from collections import Counter
from datetime import date
from pathlib import Path

import pytest
from samples import AWKWARD, HEADER, as_csv, season, unplayed
from sheets import SLIPS, Sheet

from rankings.core.aliases import Aliases
from rankings.core.read_options import ReadOptions
from rankings.core.record import Record
from rankings.ingest.read import read_bytes
from rankings.revise.revision import revise

pytestmark = pytest.mark.usefixtures("without_the_search")

ROWS = season()
NEXT_YEAR = season(seed=2, start=date(2026, 9, 5))


def views(cli, database="rankings.db"):
    names = "game_results", "team_strengths", "weekly_rankings"
    return [sorted(cli.sql(f"SELECT * FROM {name}", database), key=str) for name in names]


def exported(cli, flags=""):
    return sorted(cli(f"{flags} export").stdout.splitlines())


def assert_as_if_fresh(cli, file="games.csv", flags="--league club --season s"):
    Path("fresh.db").unlink(missing_ok=True)
    cli(f"--db fresh.db update {flags} --from {file}")
    assert exported(cli) == exported(cli, "--db fresh.db")
    assert views(cli) == views(cli, "fresh.db")


@pytest.mark.parametrize("seed", range(8))
def test_a_sheet_edited_at_random_equals_a_fresh_load_and_undoes_step_by_step(cli, seed):
    sheet, states = Sheet(seed), []
    for _ in range(7):
        logged = len(cli.json("log")["changes"])
        before = (views(cli), exported(cli)) if logged else None
        said = cli.load(sheet.text()).stderr
        if len(cli.json("log")["changes"]) > logged:
            states.append(before)
        else:
            assert (views(cli), exported(cli)) == before
        if sheet.deleted:
            assert "lacks 1 game" in said and "lacks 1 game" in cli("update").stderr
            assert cli.json("show")["games"] == len(sheet.results) + 1
            states.append((views(cli), exported(cli)))
            cli.load(sheet.text(), "--replace")
            sheet.deleted = []
        assert_as_if_fresh(cli)
        sheet.edit()
    for state in states[:0:-1]:
        cli("undo")
        assert (views(cli), exported(cli)) == state
    cli("undo")
    assert views(cli) == [[], [], []] and "nothing to undo" in cli.error("undo")


def followed(record, sheet):
    reading = read_bytes(sheet.text().encode(), "sheet", "sheet", ReadOptions())
    first_id = int(record.games.row_id.max(initial=0)) + 1
    record = revise(record, [reading], aliases=Aliases({}), first_id=first_id).record
    return record, described(record.shown()), described(reading.games)


def described(games):
    return Counter(map(games.describe, range(len(games))))


@pytest.mark.parametrize("seeds", [range(start, start + 10) for start in range(0, 40, 10)])
def test_many_histories_of_edits_keep_only_the_deleted_results(seeds):
    for seed in seeds:
        sheet, record = Sheet(seed), Record()
        for _ in range(12):
            record, stored, fresh = followed(record, sheet)
            assert not fresh - stored
            assert (stored - fresh).total() == len(record.missing) == len(sheet.deleted)
            sheet.edit()


@pytest.mark.parametrize(("slips", "dated"), [(1, True), (2, True), (4, True), (1, False)])
def test_mending_two_slipped_rows_doubles_nothing(slips, dated):
    for seed in range(40):
        sheet = Sheet(seed, with_fixtures=False, dated=dated)
        right = copy.deepcopy(sheet.rows)
        for row in sheet.random.sample(sheet.rows[: None if slips < 4 else -1], 2):
            for kind in sheet.random.sample(SLIPS, slips):
                sheet.slip(row, kind)
        record, _, _ = followed(Record(), sheet)
        sheet.rows = right
        _, stored, fresh = followed(record, sheet)
        assert stored == fresh, seed


@pytest.mark.parametrize("name", ["2024-25", "2025-26"])
def test_every_published_version_of_a_season(cli, data, name):
    flags = f"--league club --season {name} --no-history"
    with tarfile.open(data / "openfootball-en.1-versions.tar.xz") as archive:
        members = sorted(
            (m for m in archive if m.isfile() and name in m.name), key=lambda m: m.name
        )
        versions = [archive.extractfile(member).read() for member in members]
    for number, content in enumerate(versions, 1):
        Path("en.json").write_bytes(content)
        if (name, number) in {("2024-25", 15), ("2025-26", 5)}:  # cut short, and not JSON
            before = exported(cli)
            cli.run(f"update {flags} --from en.json")
            assert exported(cli) == before
        else:
            cli(f"update {flags} --from en.json")
            assert_as_if_fresh(cli, "en.json", flags)
    assert len(exported(cli)) == 381


def test_a_daily_file_of_a_series_is_never_a_correction(cli):
    for day, scores in enumerate([(3, 1), (2, 1), (3, 1), (0, 5)], 1):
        pairs = ["AB", "CD", "EF", "GH"]
        cli.load(
            as_csv([[f"2025-06-0{day}", *p, scores[0] + k * day, 1] for k, p in enumerate(pairs)])
        )
    assert cli.json("show")["games"] == 16


def test_a_year_mistyped_in_every_row_is_mended(cli):
    cli.load(as_csv(ROWS[:18] + unplayed(ROWS[18:])).replace("2025-", "2024-"))
    cli.load(as_csv(ROWS[:18] + unplayed(ROWS[18:])))
    assert_as_if_fresh(cli)


@pytest.mark.parametrize("word", ["abandoned", "postponed"])
def test_only_its_own_source_voids_a_result(cli, word):
    voided = as_csv([*ROWS[:4], [*ROWS[4][:3], word, ""], *ROWS[5:]])
    cli.load(as_csv(ROWS))
    assert "shows no result" in cli.load(voided, name="other.csv").stderr
    assert cli.json("show")["games"] == 30
    cli.load(voided)
    assert_as_if_fresh(cli)


def test_a_source_is_followed_to_another_folder(cli):
    Path("old").mkdir()
    cli.load(as_csv(ROWS), name="old/games.csv")
    Path("old/games.csv").unlink()
    cli.load(as_csv(ROWS).replace("Ashby", "Zeals"))
    assert_as_if_fresh(cli)


def test_the_log_tells_each_change_in_full_and_nothing_else(cli):
    cli.load(as_csv(ROWS[:6]))
    cli.load(as_csv([[*ROWS[0][:3], 7, 7], *ROWS[1:7]]), "--penalty 1")
    cli.load(as_csv([*ROWS[1:7], [*ROWS[0][:3], 7, 7]]))
    cli.load(as_csv(ROWS))
    assert [change["number"] for change in cli.json("log")["changes"]] == [3, 2, 1]
    setting, added, corrected = cli.json("log 2")["details"]
    assert (setting["was"], setting["now"]) == ("penalty = 0.5", "penalty = 1.0")
    assert added["now"] == "{} {} {}–{} {}".format(*ROWS[6][:2], *ROWS[6][3:], ROWS[6][2])
    assert "0–2" in corrected["was"] and "7–7" in corrected["now"]
    assert "no change 9" in cli.error("log 9")


def test_the_file_grows_with_the_change_not_the_season(cli):
    rows = season([f"Team {k}" for k in range(50)])
    cli.load(as_csv(rows), "--no-history")
    size = Path("rankings.db").stat().st_size
    for row in rows[:10]:
        row[3] += 1
        cli.load(as_csv(rows))
    assert Path("rankings.db").stat().st_size - size < 10 * 2000 < size / 10


def test_a_merge_is_named_when_the_two_meet_and_can_be_taken_back(cli):
    second_team = [["2025-09-07", "Ashby B", "Brill", 1, 0], ["2025-09-08", "Esk", "Ashby B", 2, 2]]
    assert "close to" not in cli.load(as_csv(ROWS[:15] + second_team)).stderr
    cli("merge", "Ashby B", "Ashby")
    cli.load(as_csv(ROWS + second_team))
    assert len(cli.json("show")["teams"]) == 6
    derby = as_csv([*ROWS, *second_team, ["2025-12-01", "Ashby", "Ashby B", 3, 0]])
    message = cli.refuse(derby)
    assert "games.csv, line 34" in message
    cli(message[message.index("unmerge") :])
    cli.load(derby)
    assert_as_if_fresh(cli)


def test_duplicates_set_aside_by_a_merge_come_back(cli):
    cli.load(as_csv(ROWS))
    right = views(cli)
    cli.load(as_csv(ROWS[:3]).replace("Brill", "Bril"), "--append", name="other.csv")
    doubled = views(cli)
    assert "duplicates set aside" in cli("merge Bril Brill").stderr and views(cli) == right
    cli("update --from other.csv")
    assert views(cli) == right
    cli("unmerge bril")
    assert views(cli) == doubled != right


def test_removing_an_alias_takes_it_back(cli):
    Path("rankings.toml").write_text('[leagues.club.aliases]\nEsk = "Eskdale"')
    assert "Eskdale" in cli.load(as_csv(ROWS)).stdout
    Path("rankings.toml").unlink()
    cli("update")
    assert_as_if_fresh(cli)


@pytest.mark.parametrize("file", ["out.csv", "out.json"])
@pytest.mark.parametrize(
    "text",
    [
        as_csv(season((*AWKWARD, "-1", "a;b", "H"))[:40] + unplayed(ROWS[:3])),
        "left,right,winner\nA,B,left\nB,H,tie\nH,A,right\nA,B,left\n",
        "date,home,away,score,result,neutral\n2025-01-01 19:30,A,B,2-1,,true\n2025-01-02,B,A,,H,\n",
    ],
    ids=["names", "votes", "times"],
)
def test_an_export_loads_back_to_the_same_season(cli, text, file):
    cli.load(text)
    cli("export --out", file)
    assert_as_if_fresh(cli, file)
    assert file.endswith("json") or not any(line.count(",=") for line in exported(cli))


def test_rename_and_delete_are_undone(cli):
    cli.load(as_csv(ROWS).replace("Esk", "Usk", 1))
    cli("merge Usk Esk")
    Path("next.csv").write_text(as_csv(NEXT_YEAR), encoding="utf-8")
    cli("update --season t --from next.csv")
    assert len(json.loads(cli("export --all-seasons --format json").stdout)["games"]) == 60
    assert "in use" in cli.error("rename T --season s")
    assert "--league" in cli.error("delete")
    states, seasons = [], "SELECT DISTINCT league, season FROM weekly_rankings"
    for line, expected in [
        ("rename 2025/26 --season s", [("club", "2025-26"), ("club", "t")]),
        ("rename town --league club", [("town", "2025-26"), ("town", "t")]),
        ("delete --season t", [("town", "2025-26")]),
        ("delete --league town", []),
    ]:
        states.append((views(cli), cli.sql("SELECT league, spelling, team FROM aliases")))
        cli(line)
        assert cli.sql(seasons) == expected
    assert len(cli.json("log 6")["details"]) == 30
    for state in reversed(states):
        cli("undo")
        assert (views(cli), cli.sql("SELECT league, spelling, team FROM aliases")) == state
    assert cli.json("show")["season"] == "t"


@pytest.mark.parametrize(
    "rows", [NEXT_YEAR, unplayed(NEXT_YEAR), season(start=date(2026, 8, 8))[:6]]
)
@pytest.mark.parametrize("name", ["2025-26", "winter"])
def test_next_years_sheet_does_not_slip_into_this_season(cli, name, rows):
    Path("sheet.csv").write_text(as_csv(ROWS), encoding="utf-8")
    cli(f"update --league club --season {name} --from sheet.csv")
    before = views(cli)
    Path("sheet.csv").write_text(as_csv(rows, HEADER), encoding="utf-8")
    for flags in ("", "--replace"):
        assert "--season" in cli.error(f"update --from sheet.csv {flags}")
    if name != "winter":
        assert "--force" in cli.error(f"update --season {name} --from sheet.csv --replace")
    assert views(cli) == before
    assert "a new season" in cli(f"update --season {name} --from sheet.csv").stderr
    assert len(exported(cli)) == 1 + 30 + len(rows)
    cli("undo")
    cli(f"update --season {name} --from sheet.csv --replace --force")
    assert len(exported(cli)) == 1 + len(rows)


def test_the_right_sheet_after_a_wrong_one_names_the_cure(cli):
    flags = "--league club --season 2026-27"
    Path("old.csv").write_text(as_csv(ROWS), encoding="utf-8")
    Path("new.csv").write_text(as_csv(NEXT_YEAR), encoding="utf-8")
    cli(f"update {flags} --from old.csv")
    assert "again with --replace" in cli(f"update {flags} --from new.csv").stderr
    assert "again with" not in cli(f"update {flags} --from new.csv --replace").stderr
    assert_as_if_fresh(cli, "new.csv", flags)


def test_a_dry_run_warns_that_undo_is_not_for_it(cli):
    cli.load(as_csv(ROWS))
    assert "undo" not in cli.load(as_csv(ROWS), "--dry-run").stderr
    assert "an earlier change" in cli.load(as_csv(NEXT_YEAR), "--dry-run").stderr


@pytest.mark.parametrize("rounds", [2, 3, 4])
def test_a_second_source_that_respells_one_team_doubles_nothing(cli, rounds):
    text = as_csv(ROWS[: 3 * rounds])
    cli.load(text)
    before = views(cli)
    message = cli.refuse(text.replace("Ashby", "Ashby Town"), name="other.csv")
    Path("rankings.toml").write_text(message[message.index("[leagues") :], encoding="utf-8")
    cli.load(text.replace("Ashby", "Ashby Town"), name="other.csv")
    assert views(cli) == before


def test_unmerge_says_where_a_name_is_joined(cli):
    Path("rankings.toml").write_text('[leagues.club.aliases]\nBrill = "Brill Town"')
    cli.load(as_csv(ROWS).replace("Esk", "Usk", 1))
    cli("merge Usk Esk")
    assert "alias in your configuration" in cli.error("unmerge Brill")
    assert "merged away: Usk (into Esk)" in cli.error("unmerge Esk")
    cli("update --league other --season s --from games.csv")
    assert "--league club" in cli.error("unmerge Usk")


def test_a_slip_suggests_the_first_team_before_the_second(cli):
    cli.load(as_csv([*ROWS, ["2025-09-07", "Ashby B", "Brill", 1, 0]]))
    assert "Did you mean Ashby?" in cli.error("merge Ashbi Brill")


@pytest.mark.parametrize("command", ["export --out", "backtest --predictions"])
def test_no_output_overwrites_the_database(cli, command):
    cli.load(as_csv(ROWS))
    before = views(cli)
    assert "is the database" in cli.error(command, Path("rankings.db").resolve())
    assert views(cli) == before


def test_an_export_does_not_pass_for_a_workbook(cli):
    cli.load(as_csv(ROWS))
    assert "results.csv" in cli.error("export --out results.xlsx")
    assert not Path("results.xlsx").exists()
