"""Our speed beside the peers': times, ratios, peak memory and agreement. Linux or macOS.

Nothing heavy is imported here, because a child's peak memory starts from its parent's.
"""

import argparse
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).absolute().parent
PYTHON = sys.executable
RANKINGS = str(Path(PYTHON).with_name("rankings"))
IN_R = ("BradleyTerry2", "BradleyTerry2 by pair", "brglm2")
SOLVES = {
    "firthmodels": "the same problem, to a tolerance of 1e-4, from a ready matrix; with Numba",
    "BradleyTerry2": "the same problem; 'by pair' is given the games already added up",
    "brglm2": "the same problem, from a ready matrix",
    "choix": "an easier one: a ridge-like prior, no draws, no standard errors",
    "evalica": "an easier one: no penalty, no standard errors, at most 100 steps",
    "dense inverse": "no fit: one dpotrf and dpotri of the largest group's size",
}
FITS = {
    "nba": (*IN_R, "firthmodels", "choix", "evalica"),
    "atp-2014": ("BradleyTerry2", "brglm2", "firthmodels", "choix", "evalica"),
    "internationals": ("choix", "evalica", "evalica from lists"),
    "votes": ("evalica", "evalica from lists"),
    "atp-all": ("dense inverse",),
    "careers": (),
}
BACK_ENDS = ("firthmodels with Numba", "firthmodels with NumPy")
REGRESSIONS = {
    "1000x200": BACK_ENDS,
    "100000x50": BACK_ENDS,
    "20000x500": BACK_ENDS,
    "20000x50": ("rankings, and .separated",),
}
BARE_LOAD = """
import sqlite3, pandas
games = pandas.read_csv("million.csv")
with sqlite3.connect("rankings.db") as database:
    database.execute("CREATE TABLE games (date, home, away, home_score, away_score)")
    rows = zip(*(games[name].tolist() for name in games))
    database.executemany("INSERT INTO games VALUES (?, ?, ?, ?, ?)", rows)
"""


@dataclass
class Run:
    seconds: float
    megabytes: float


def best(runs: list[Run]) -> Run:
    """The shortest time, since other work on the machine only ever adds; the highest peak."""
    return Run(min(run.seconds for run in runs), max(run.megabytes for run in runs))


def measured(*command: str | Path) -> Run:
    """Raises CalledProcessError, with what the command said, if it fails."""
    with tempfile.TemporaryFile("w+") as said:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=said)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            said.seek(0)
            raise subprocess.CalledProcessError(process.returncode, command, stderr=said.read())
    return Run(seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6)


def disagreement(ours: dict[str, float], theirs: dict[str, float]) -> str:
    """The median and largest difference in ability, once the two levels are aligned."""
    differences = [ours[name] - theirs[name] for name in ours.keys() & theirs.keys()]
    if not differences:
        return ""
    level = statistics.median(differences)
    errors = [abs(difference - level) for difference in differences]
    return f"{statistics.median(errors):.1g} / {max(errors):.1g}"


def show(name: str, run: Run, ratio: str = "", agreement: str = "") -> None:
    taken = f"{run.seconds:.2f} s" if run.seconds >= 1 else f"{1000 * run.seconds:.1f} ms"
    print(f"  {name:<54}{taken:>10}{run.megabytes:>7.0f} MB{ratio:>18}{agreement:>17}", flush=True)


def fitted(name: str, work: str) -> tuple[Run, dict[str, float]]:
    command: list[str | Path] = [PYTHON, HERE / "contestants.py", name, "games.csv"]
    if work in REGRESSIONS:
        command = [PYTHON, HERE / "regressions.py", name, work]
    elif name in IN_R:
        command = ["Rscript", HERE / "contestants.R", name, "games.csv"]
    megabytes = measured(*command, "fit.json").megabytes
    found = json.loads(Path("fit.json").read_text())
    return Run(min(found["times"]), megabytes), found["abilities"]


def compare_fits(work: str, data: Path) -> None:
    """All take two turns, so that a busy spell of the machine decides nothing."""
    if work in FITS:
        measured(PYTHON, HERE / "workloads.py", work, data, "games.csv")
    runs: dict[str, list[Run]] = {name: [] for name in ("rankings", *(FITS | REGRESSIONS)[work])}
    abilities = {}
    for name in [*runs] * 2:
        if name not in runs or any(run.seconds > 15 for run in runs[name]):
            continue
        try:
            run, abilities[name] = fitted(name, work)
            runs[name].append(run)
        except (subprocess.CalledProcessError, FileNotFoundError) as failure:
            if name == "rankings":
                raise
            reason = getattr(failure, "stderr", None) or str(failure)
            print(f"  {name} did not run: {reason.strip().splitlines()[-1]}")
            del runs[name]
    ours = best(runs.pop("rankings"))
    show("rankings", ours)
    for name, peer in runs.items():
        ratio = f"{best(peer).seconds / ours.seconds:.2f} × ours"
        show(name, best(peer), ratio, disagreement(abilities["rankings"], abilities[name]))


def importing(modules: str) -> tuple[str, list[str]]:
    return f"import {modules}", [PYTHON, "-c", f"import {modules}"]


def ours_with(*arguments: str | Path) -> tuple[str, list[str]]:
    return f"rankings {arguments[0]}", [RANKINGS, *map(str, arguments)]


def race(*entries: tuple[str, list[str]], rounds: int = 9, fresh: bool = False) -> None:
    """Whole processes, run in turns so that a busy spell slows all alike. The last is the unit."""
    runs: list[list[Run]] = [[] for _ in entries]
    for _ in range(rounds):
        for (_, command), done in zip(entries, runs, strict=True):
            if fresh:
                Path("rankings.db").unlink(missing_ok=True)
            done.append(measured(*command))
    for (name, _), done in zip(entries, runs, strict=True):
        show(name, best(done), f"{best(done).seconds / best(runs[-1]).seconds:.2f} ×")


def load_nba(data: Path, file: str = "nba-2014-15.csv") -> tuple[str, list[str]]:
    return ours_with("update", "--league", "nba", "--season", "2014-15", "--from", data / file)


def time_show(data: Path) -> None:
    measured(*load_nba(data)[1])
    race(ours_with("show"), importing("pandas"))


def time_update(data: Path) -> None:
    race(load_nba(data), importing("pandas, scipy.linalg, sqlalchemy.orm, networkx"), fresh=True)


def time_million(data: Path) -> None:
    measured(PYTHON, HERE / "workloads.py", "million", data, "million.csv")
    update = ours_with("update", "--league", "big", "--season", "2024-25", "--from", "million.csv")
    race(update, ("read_csv and executemany", [PYTHON, "-c", BARE_LOAD]), rounds=3, fresh=True)


def time_report(data: Path) -> None:
    """In mid-season, so that the page has forecasts and a projected table too."""
    measured(*load_nba(data, "nba-2014-15-on-2015-02-02.csv")[1])
    race(ours_with("report", "--out", "report.html"), importing("pandas, matplotlib.pyplot"))


def time_simulate(data: Path) -> None:
    """After one week, so that nearly the whole season is played out. One run is all fit."""
    measured(*load_nba(data)[1])
    name, command = ours_with("simulate", "--before", "2014-11-03")
    race((name, command), (f"{name} --runs 1", [*command, "--runs", "1"]), importing("pandas"))


def time_backtest(data: Path) -> None:
    """All of ATP as one season. The update goes first, and so makes the database."""
    update = ours_with("update", "--league", "atp", "--from", data / "atp-1968-2024.csv.gz")
    loading, testing = measured(*update[1]), measured(*ours_with("backtest")[1])
    show("rankings backtest", testing, f"{testing.seconds / loading.seconds:.2f} ×")
    show(update[0], loading, "1.00 ×")


COMMANDS: dict[str, Callable[[Path], None]] = {
    "show": time_show,
    "update": time_update,
    "million": time_million,
    "report": time_report,
    "simulate": time_simulate,
    "backtest": time_backtest,
}
WORKS = [*FITS, *REGRESSIONS, *COMMANDS]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of real results files")
    parser.add_argument("works", nargs="*", help=f"default: all of {', '.join(WORKS)}")
    given = parser.parse_args()
    if unknown := set(given.works) - set(WORKS):
        parser.error(f"there is no work called {unknown.pop()}")
    data = given.data.absolute()
    os.environ["RANKINGS_OFFLINE"] = "1"
    for name in ("RANKINGS_DB", "RANKINGS_CONFIG"):
        os.environ.pop(name, None)
    print("Best time, peak memory, ratio, median / largest difference from our abilities")
    for work in given.works or WORKS:
        print(work, flush=True)
        os.chdir(scratch := tempfile.mkdtemp())
        try:
            COMMANDS[work](data) if work in COMMANDS else compare_fits(work, data)
        except subprocess.CalledProcessError as failure:
            sys.exit(failure.stderr)
        finally:
            shutil.rmtree(scratch)
    print(
        "\nWhat each peer solves", *(f"{name}: {what}" for name, what in SOLVES.items()), sep="\n  "
    )


if __name__ == "__main__":
    main()
