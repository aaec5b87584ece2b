"""Abilities as the penalty grows: a table and a figure."""

import warnings
from collections.abc import Sequence
from io import BytesIO
from typing import TYPE_CHECKING

from rankings.core.ranking import Ranking, by_team, standings
from rankings.core.text import visible
from rankings.report import formatting
from rankings.report.ability_plot import BLUE, GREY, fonts_for
from rankings.report.document import Document, Grid
from rankings.report.ranking_table import rows_left_out, sections

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FIGURE_TYPES = ("png", "svg", "pdf")

_SHOWN = (0.01, 0.1, 0.5, 1.0, 2.0, 5.0)
_MOST_LABELS = 36


def _usual(path: Sequence[Ranking]) -> Ranking:
    return min(path, key=lambda ranking: abs(ranking.settings.penalty - 0.5))


def path_document(
    path: Sequence[Ranking],
    title: str,
    about: dict[str, object],
    brief: bool,
    top: int | None = None,
) -> Document:
    """If `brief`, the table for people has only as many penalties as fit on a line."""
    shown = [r for r in path if not brief or r.settings.penalty in _SHOWN]
    tables = [by_team(standings(ranking)) for ranking in shown]
    lines: list[list[str] | str] = []
    for heading, rows in sections(_usual(path), top):
        lines += [heading] if heading else []
        lines += [[r.team, *(formatting.number(t[r.team].ability) for t in tables)] for r in rows]
    grid = Grid(
        [
            path[0].settings.nouns.competitor.heading,
            *(f"a={ranking.settings.penalty:g}" for ranking in shown),
        ],
        lines,
    )
    listed = {row.team for row in standings(_usual(path))[:top]}
    records = [
        {
            "penalty": ranking.settings.penalty,
            "team": row.team,
            "group": row.group,
            "ability": row.ability,
            "se": row.se,
        }
        for ranking in path
        for row in standings(ranking)
        if row.team in listed
    ]
    legend = "A larger penalty a pulls the abilities closer together; 0.5 is Jeffreys' prior."
    return Document(
        f"{title}: abilities by penalty",
        [grid, *rows_left_out(_usual(path), top), legend],
        about | {"path": records},
        records,
    )


def _spread(heights: list[float], gap: float) -> list[float]:
    """Ascending heights, moved as little as keeps them `gap` apart."""
    from scipy.optimize import isotonic_regression

    level = isotonic_regression([height - gap * place for place, height in enumerate(heights)]).x
    return [height + gap * place for place, height in enumerate(level)]


def draw_path(axes: "Axes", path: Sequence[Ranking]) -> None:
    """The largest group, since groups share no scale; in a large one only the ends are named."""
    penalties = [ranking.settings.penalty for ranking in path]
    tables = [by_team(standings(ranking)) for ranking in path]
    rows = [row for row in standings(path[0]) if row.group == 1]
    established = sorted((r for r in rows if not r.is_set_apart), key=lambda r: r.ability) or rows
    half = _MOST_LABELS // 2
    named = established[:half] + established[half:][-half:]
    for row in rows:
        colour, width, layer = (BLUE, 1.1, 3) if row in named else (GREY, 0.5, 2)
        abilities = [table[row.team].ability for table in tables]
        marker = "o" if len(path) == 1 else ""
        axes.plot(penalties, abilities, color=colour, lw=width, zorder=layer, marker=marker)
    low, high = axes.get_ylim()
    gap = (high - low) / (_MOST_LABELS + 10)
    heights = _spread([row.ability for row in named], gap)
    axes.set_ylim(min(low, heights[0] - gap), max(high, heights[-1] + gap))
    for row, height in zip(named, heights, strict=True):
        axes.annotate(
            visible(row.team),
            (penalties[0], row.ability),
            (-0.04, height),
            textcoords=("axes fraction", "data"),
            ha="right",
            va="center",
            fontsize=8,
            parse_math=False,
            arrowprops={"arrowstyle": "-", "color": "#9aa3ad", "lw": 0.5, "relpos": (1, 0.5)},
        )
    axes.axvline(0.5, color="#555555", ls=":", lw=1)
    axes.set_xlabel("Penalty a (dotted: Jeffreys' 0.5)")
    axes.set_ylabel("Ability, in the largest group" if path[0].network.groups > 1 else "Ability")
    axes.yaxis.tick_right()
    axes.yaxis.set_label_position("right")
    axes.spines[["left", "top"]].set_visible(False)


def path_figure(path: Sequence[Ranking], title: str, kind: str) -> tuple[bytes, list[str]]:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    families, missing = fonts_for(
        visible("a" + title + "".join(r.team for r in standings(path[0])))
    )
    style = {"font.family": families, "svg.fonttype": "none", "svg.hashsalt": "rankings"}
    with rc_context(style), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure((8, 8))
        axes = figure.subplots()
        draw_path(axes, path)
        axes.set_title(visible(title), parse_math=False)
        content = BytesIO()
        undated = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}[kind]
        figure.savefig(content, format=kind, dpi=130, bbox_inches="tight", metadata=undated)
    note = f"No installed font has {' '.join(sorted(missing)[:8])}. Install one, or write an SVG."
    return content.getvalue(), [note] if missing and kind != "svg" else []
