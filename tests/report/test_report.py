from pathlib import Path

import numpy as np
import pytest
from markdown_it import MarkdownIt
from report_reading import tables, written
from samples import AWKWARD, TEAMS, as_csv, as_frame, column, season, unplayed
from scipy.special import expit

import rankings

pytestmark = pytest.mark.usefixtures("without_the_search")

ROWS = season()


@pytest.mark.parametrize("name", ["report.html", "report.md"])
def test_a_past_week_uses_nothing_later(cli, name):
    cli.load(as_csv(ROWS[:18]))
    at_the_time = written(cli, name=name)
    cli.load(as_csv([*ROWS[:27], ["2025-11-02", "Latecomer", "Esk", 1, 0], *unplayed(ROWS[27:])]))
    assert written(cli, "--week 2025-10-08", name) == at_the_time
    assert written(cli, name=name) == written(cli, name=name) != at_the_time


def test_explanations_and_forecasts_appear_only_when_they_apply(cli):
    phrases = "cannot be compared", "separation", "provisional", "Next games", "Projected table"
    cli.load(as_csv(ROWS))
    assert not any(phrase in written(cli) for phrase in phrases)
    cli.load(as_csv([["2025-11-08", "X", "Y", 1, 0], ["2025-11-15", "Esk", "Brill", "", ""]]))
    assert all(phrase in written(cli) and phrase in written(cli, name="r.md") for phrase in phrases)


def test_separate_groups_have_no_overall_leader(cli):
    cli.load("winner,loser\n" + "A,B\nB,A\nA,B\nC,D\nD,C\nC,D\nE,F\nF,E\nE,F\n")
    assert "No overall leader" in written(cli)


def test_points_win_share_and_schedule(cli):
    Path("rankings.toml").write_text("[leagues.club]\npoints = { win = 3, draw = 1 }")
    cli.load(as_csv(ROWS[:20]))
    fit = rankings.fit(as_frame(ROWS[:20]))
    ability = column(fit)
    share = {team: expit(ability[team] - ability.drop(team)).mean() for team in TEAMS}
    rows = {row["Team"]: row for row in tables(written(cli, name="report.md"))["The table"]}
    for team in TEAMS:
        opponents = [share[h if a == team else a] for _, h, a, *_ in ROWS[:20] if team in (h, a)]
        points = 3 * column(fit, "wins")[team] + column(fit, "draws")[team]
        assert [rows[team][name] for name in ("Pts", "Win share", "Schedule")] == [
            str(points),
            f"{share[team]:.0%}",
            f"{np.mean(opponents):.0%}",
        ]


def test_markdown_keeps_names_as_text(cli):
    names = (*AWKWARD, "*[x](y)* `z` &amp; _u_ \\")
    cli.load(as_csv(season(names)))
    tokens = MarkdownIt().enable("table").parse(written(cli, name="report.md"))
    inline = [token.children for token in tokens if token.children]
    assert {child.type for children in inline for child in children} == {"text"}
    assert set(names) <= {children[0].content for children in inline}


def test_files_without_dates_get_a_report_but_no_site(cli):
    cli.load("winner,loser\nA,B\nB,C\nC,A\nA,C\n")
    assert "Head to head" in written(cli)
    assert "needs a date" in cli.error("report --all-weeks --out site")


def test_a_draw_counted_as_half_is_not_called_impossible(cli):
    cli.load(as_csv([*season(), ["2025-11-15", "Ashby", "Brill", 7, 7]]))
    (row,) = [line for line in written(cli, name="report.md").splitlines() if "7–7 | Brill" in line]
    assert 5 < int(row.rstrip("% |").rpartition(" ")[2]) < 50
