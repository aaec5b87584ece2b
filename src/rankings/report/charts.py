"""The geometry of the report's charts, in percent, so that they stretch to any width."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date

from rankings.core.ranking import Ranking, Standing, by_team, standings
from rankings.core.units import Units
from rankings.report import formatting

_MOST_POINTS = 120
_LONGEST_LINEAR = 40
_MUCH_THE_SAME = 0.75  # of the size of a group


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    units: Units

    @classmethod
    def around(cls, values: Iterable[float], units: Units) -> "Scale":
        finite = [value for value in values if math.isfinite(value)]
        low, high = min(finite, default=-1.0), max(finite, default=1.0)
        margin = (high - low) * 0.04 or 1
        return cls(low - margin, high + margin, units)

    def __call__(self, value: float) -> str:
        return f"{100 * (value - self.low) / (self.high - self.low):.1f}%"

    @property
    def ticks(self) -> list[float]:
        """Round values, clear of the ends so that their labels fit."""
        low, high = self.units.shown(self.low), self.units.shown(self.high)
        span = high - low
        power = 10.0 ** math.floor(math.log10(span / 5))
        step = next(power * factor for factor in (1, 2, 5, 10) if span / (power * factor) <= 6)
        first, last = (low + span / 14) / step, (high - span / 14) / step
        return [self.units.ability(k * step) for k in range(math.ceil(first), math.floor(last) + 1)]

    def label(self, tick: float) -> str:
        return f"{round(self.units.shown(tick), 10):g}"


@dataclass(frozen=True)
class Trace:
    """One team's ranks: SVG points in a 100 × 100 box, and the same in words."""

    row: Standing
    line: str
    band: str
    end: tuple[str, str]
    summary: str


@dataclass(frozen=True)
class RankChart:
    traces: list[Trace]
    ticks: list[tuple[int, str]]
    first: date
    last: date


class RankHistory:
    """The weeks that charts show, indexed once for any number of charts."""

    def __init__(self, ranking: Ranking, weeks: Mapping[date, Ranking]) -> None:
        endings = list(weeks)[:: -(1 + len(weeks) // _MOST_POINTS)][::-1]
        self._rows = {ending: by_team(standings(weeks[ending])) for ending in endings}
        self._sizes = {ending: _group_sizes(weeks[ending]) for ending in endings}
        self._sizes_now = _group_sizes(ranking)

    def of(self, row: Standing) -> dict[date, Standing]:
        """A team's standings, from the weeks in which its group was much what it is now."""
        series = {}
        for ending, then in self._rows.items():
            was = then.get(row.team)
            if was and not was.is_set_apart:
                comparable_size = _MUCH_THE_SAME * min(self._sizes_now[row.group], len(then))
                if self._sizes[ending][was.group] > comparable_size:
                    series[ending] = was
        return series


def _group_sizes(ranking: Ranking) -> Counter[int]:
    return Counter(row.group for row in standings(ranking))


def rank_chart(rows: list[Standing], history: RankHistory) -> RankChart | None:
    """None until there are two weeks to join."""
    series = {row.team: history.of(row) for row in rows}
    endings = sorted({ending for points in series.values() for ending in points})
    if len(endings) < 2:
        return None
    lowest = max(
        2, *(was.rank_upper or was.rank for points in series.values() for was in points.values())
    )
    stretch = math.log if lowest > _LONGEST_LINEAR else float

    def x(ending: date) -> str:
        return f"{100 * (ending - endings[0]).days / (endings[-1] - endings[0]).days:.1f}"

    def y(rank: int) -> str:
        return f"{100 * (stretch(rank) - stretch(1)) / (stretch(lowest) - stretch(1)):.1f}"

    traces = []
    for row in rows:
        if points := list(series[row.team].items()):
            tops = [f"{x(end)},{y(was.rank_lower or was.rank)}" for end, was in points]
            bottoms = [f"{x(end)},{y(was.rank_upper or was.rank)}" for end, was in points]
            ranks = [was.rank for _, was in points]
            traces.append(
                Trace(
                    row,
                    " ".join(f"{x(end)},{y(was.rank)}" for end, was in points),
                    " ".join(tops + bottoms[::-1]),
                    (x(points[-1][0]), y(ranks[-1])),
                    f"{row.team}: rank {ranks[0]} on {formatting.long_date(points[0][0])} and "
                    f"{ranks[-1]} now; best {min(ranks)}, worst {max(ranks)}.",
                )
            )
    middle = round(math.sqrt(lowest)) if stretch is math.log else (1 + lowest) // 2
    ticks = [(rank, y(rank)) for rank in sorted({1, middle, lowest})]
    return RankChart(traces, ticks, endings[0], endings[-1])
