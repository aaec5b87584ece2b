"""Season: all that can be asked of one stored season."""

from collections.abc import Sequence
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from rankings.core.ranking import Ranking, as_record, standings
from rankings.library import answers
from rankings.library.frames import as_frame
from rankings.library.keywords import Day, FilePath, day_or_none
from rankings.library.output_file import spared

if TYPE_CHECKING:
    import pandas as pd

    from rankings.library.stored_season import StoredSeason


class Season:
    """A season as it stood when `Database.season` returned it.

    Tables are DataFrames with the columns of the command's CSV output. Their `attrs["notes"]`
    holds what the command would say on standard error. A team can be named by any part that fits
    only one. Bad input raises RankingsError.
    """

    def __init__(self, stored: "StoredSeason", database: Path) -> None:
        self._stored, self._database = stored, database
        self.league: str = stored.league.name
        self.name: str = stored.subject.season
        self.before: date | None = stored.before

    def __repr__(self) -> str:
        return f"<Season {self._stored.subject.title}>"

    @cached_property
    def ranking(self) -> Ranking:
        """The same type that `rankings.fit` returns. Raises RankingsError if there is no result."""
        from rankings.library.analysis import with_analysis

        return with_analysis(self._stored.ranking, self._stored.games, self._stored.by_abbreviation)

    @cached_property
    def games(self) -> "pd.DataFrame":
        """Results and fixtures in order of play, with the columns of `rankings.read_games`.

        With `before`, the games from that day on are fixtures.
        """
        games = self._stored.games
        frame = games.to_frame()
        frame.loc[~games.known_before(self.before), ["home_score", "away_score"]] = float("nan")
        return frame

    @cached_property
    def history(self) -> "pd.DataFrame":
        """The table at the end of every week, after a column week_ending.

        If the season stores no history, it is computed now. It is empty if games have no dates.
        """
        import pandas as pd

        weeks = self._stored.weeks or self._stored.computed_weeks()
        units = self.ranking.settings.units
        rows = [
            (ending, *as_record(row, units).values())
            for ending, week in weeks.items()
            for row in standings(week)
        ]
        types = {"week_ending": "datetime64[s]"} | self.ranking.table.dtypes.to_dict()
        return pd.DataFrame(rows, columns=list(types)).astype(types)

    def standings(self) -> "pd.DataFrame":
        """Returns the league's own table, by its points and tie-breakers, division by division."""
        return as_frame(answers.standings(self._stored))

    def team(self, name: str) -> "pd.DataFrame":
        """Returns one team's row for each week. `attrs["games"]` lists its games."""
        return as_frame(answers.team(self._stored, str(name)), "games")

    def check(self) -> "pd.DataFrame":
        """Returns each team's group, and where plain maximum likelihood would put it.

        `attrs["network"]` says how many groups there are, and whether there is separation.
        """
        return as_frame(answers.check(self._stored), "network")

    def path(
        self, penalties: Sequence[float] | None = None, *, out: FilePath | None = None
    ) -> "pd.DataFrame":
        """Returns each team's ability under each penalty; by default 15 from 0.01 to 5.

        `out` names a PNG, SVG or PDF file to draw them in.
        """
        return as_frame(answers.path(self._stored, penalties, spared(self._database, out)))

    def predict(
        self,
        home: str | None = None,
        away: str | None = None,
        *,
        neutral: bool = False,
        days: int | None = None,
    ) -> "pd.DataFrame":
        """Returns the forecast for two teams, or for the fixtures: all, or those of `days` days.

        Raises RankingsError if no teams are named and no game is left to play.
        """
        teams = [str(team) for team in (home, away) if team is not None]
        return as_frame(answers.predict(self._stored, teams, neutral, days))

    def simulate(self, *, runs: int = answers.RUNS, seed: int = answers.SEED) -> "pd.DataFrame":
        """Returns each team's expected total, and its chance of every zone and place.

        Raises RankingsError if no game is left to play.
        """
        return as_frame(answers.simulate(self._stored, runs, seed), "runs", "unit", "level")

    def backtest(
        self, *, predictions: FilePath | None = None, half_lives: Sequence[float] | None = None
    ) -> "pd.DataFrame":
        """Returns the scores of the forecast and its baselines, each week from the weeks before.

        `attrs["calibration"]` holds the calibration, and `predictions` names a CSV file for each
        game's forecast. With `half_lives`, in days, the plain ranking is scored under each and
        under none: see `attrs["half_lives"]` and `attrs["best_half_life"]`. Raises RankingsError
        if a result has no date.
        """
        document = answers.backtest(self._stored, spared(self._database, predictions), half_lives)
        compared = () if half_lives is None else ("half_lives", "best_half_life")
        return as_frame(document, "calibration", *compared)

    def report(self, out: FilePath, *, week: Day | None = None, all_weeks: bool = False) -> Path:
        """Writes the report on the week of the day `week`, by default the last with a result.

        `out` is FILE.html or FILE.md, or with `all_weeks` the folder of a site. Returns the file
        to open.
        """
        from rankings.library.publish import publish

        file = spared(self._database, out)
        assert file
        return publish(self._stored, file, day_or_none(week), all_weeks)
