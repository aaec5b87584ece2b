"""The forecast's log loss beside simpler ones, and how often the simulation's ranges hold."""

import argparse
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path
from typing import Any

import pandas as pd

import rankings

BUNDLED = Path(__file__).absolute().parents[1] / "data" / "premier-league"
FULL_SEASONS = ("nba", "premier-league", "nhl")
# The first year learnt from, and the first and last years scored.
TENNIS_YEARS = (2008, 2017, 2019), (1996, 2005, 2007), (2013, 2022, 2024)
FOOTBALL_CODES = "de.1", "es.1", "fr.1", "it.1"


def leagues(data: Path) -> dict[str, tuple[str, dict[str, Path]]]:
    """For each study, the league and its seasons, oldest first."""
    nba = {name: data / f"nba-{name}.csv" for name in ("2012-13", "2013-14", "2014-15")}
    return {
        "NBA": ("nba", nba),
        "Premier League": ("premier-league", {f.stem: f for f in sorted(BUNDLED.glob("*.csv"))}),
        "NHL": ("nhl", {"2014-15": data / "nhl-2014-15.csv"}),
        "Bundesliga": ("bundesliga", {"2025-26": data / "openfootball-de.1-2025-26.json"}),
        "Premier League, later": (
            "premier-league",
            {"2023-24": data / "football-data-E0-2023-24-partial.csv"},
        ),
        "ATP": ("atp", {"2014": data / "atp-2014.csv"}),
    }


def run(*arguments: str | Path) -> Any:
    command = [sys.executable, "-m", "rankings", "--offline", *arguments, "--format", "json"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    if done.returncode:
        sys.exit(done.stderr)
    return json.loads(done.stdout)


def ranges_held(file: Path, final: list[dict[str, Any]]) -> list[bool]:
    """Whether each team's final total lay in the range simulated from half of the games."""
    dates = rankings.read_games(file).date.sort_values()
    projection = run("simulate", "--before", str(dates.iloc[len(dates) // 2].date()))
    win, draw = (3, 1) if projection["unit"] == "points" else (1, 0.5)
    total = {row["team"]: win * row["wins"] + draw * row["draws"] for row in final}
    return [row["lower"] <= total[row["team"]] <= row["upper"] for row in projection["teams"]]


def later_losses(seasons: dict[str, pd.DataFrame], first_year: int) -> dict[str, float]:
    """Each method's log loss from `first_year` on, having learnt from the games before."""
    totals, games = pd.Series(dtype=float), 0
    with tempfile.TemporaryDirectory() as scratch, rankings.open(f"{scratch}/r.db") as db:
        for name, frame in seasons.items():
            db.update("study", name, source=frame, history=False)
            years = frame.date.dt.year
            # A backtest scores a whole season, so its early part is scored alone and taken off.
            parts = [(1, None)] if years.max() >= first_year else []
            if years.min() < first_year <= years.max():
                parts.append((-1, f"{first_year}-01-01"))
            for sign, before in parts:
                test = db.season("study", name, before=before).backtest().set_index("method")
                totals = totals.add(sign * test.log_loss * test.games, fill_value=0)
                games += sign * int(test.games.iloc[0])
    return {"games": games} | dict(totals[["forecast", "elo", "tennis_elo"]] / games)


def long_studies(data: Path) -> pd.DataFrame:
    """Histories of many years, of which only the later ones are scored."""
    studies = {}
    atp = pd.read_csv(data / "atp-1968-2024.csv.gz", parse_dates=["date"])
    for start, first, last in TENNIS_YEARS:
        matches = atp[atp.date.dt.year.between(start, last)]
        yearly = {str(year): part for year, part in matches.groupby(matches.date.dt.year)}
        title = f"ATP {first}-{last}, after {start}"
        studies[f"{title}, one stretch"] = later_losses({"all": matches}, first)
        studies[f"{title}, yearly"] = later_losses(yearly, first)
    internationals = rankings.read_games(data / "internationals.csv")
    studies["Internationals from 2000"] = later_losses({"all": internationals}, 2000)
    with tempfile.TemporaryDirectory() as scratch:
        with tarfile.open(data / "openfootball-seasons.tar.xz") as archive:
            archive.extractall(scratch, filter="data")
        for code in FOOTBALL_CODES:
            files = sorted(Path(scratch).glob(f"*/{code}.json"))
            seasons = {file.parent.name: rankings.read_games(file) for file in files}
            studies[f"Football {code}"] = later_losses(seasons, first_year=0)
    return pd.DataFrame(studies).T.astype({"games": int})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of real results files")
    data = parser.parse_args().data.absolute()
    losses, held = [], []
    for study, (league, seasons) in leagues(data).items():
        with tempfile.TemporaryDirectory() as scratch:
            os.environ["RANKINGS_DB"] = str(Path(scratch) / "rankings.db")
            for season, file in seasons.items():
                final = run("update", "--league", league, "--season", season, "--from", file)
                test = run("backtest")
                scores = {method: score["log_loss"] for method, score in test["scores"].items()}
                losses.append({"study": study, "season": season, "games": test["games"]} | scores)
                if league in FULL_SEASONS and "later" not in study:
                    held += [(study, hit) for hit in ranges_held(file, final["teams"])]

    table = pd.DataFrame(losses)
    print("Log loss by season", table.round(4).to_string(index=False), sep="\n")
    # The NBA's first season only serves as history.
    table = table[(table.study != "NBA") | (table.season != "2012-13")].drop(columns="season")
    methods = table.columns.drop(["study", "games"])
    table[methods] = table[methods].mul(table.games, axis=0)
    pooled = table.groupby("study", sort=False).sum()
    pooled[methods] = pooled[methods].div(pooled.games, axis=0)
    print("\nPooled, without NBA 2012-13", pooled.round(4).to_string(), sep="\n")
    ranges = pd.DataFrame(held, columns=["study", "held"]).groupby("study", sort=False).held
    print("\n90% ranges from mid-season that held the final total")
    print(ranges.agg(teams="size", held="sum", share="mean").round(3).to_string())
    print("\nLong histories", long_studies(data).round(4).to_string(), sep="\n")


if __name__ == "__main__":
    main()
