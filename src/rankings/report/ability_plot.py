"""Abilities and their intervals, drawn with Matplotlib."""

import math
from typing import TYPE_CHECKING

from rankings.core.ranking import Ranking, standings
from rankings.core.text import visible
from rankings.report import formatting

if TYPE_CHECKING:
    from matplotlib.axes import Axes

BLUE, GREY = "#0b63a5", "#c9ced4"
_INCHES_A_ROW = 0.24
_REGULAR_WEIGHT = 400


def fonts_for(text: str) -> tuple[list[str], set[str]]:
    """Installed font families that between them have these characters, and those none has."""
    from matplotlib import font_manager

    families, missing = [], {character for character in text if not character.isspace()}
    fonts = font_manager.fontManager.ttflist
    for font in sorted(fonts, key=lambda font: (font.name != "DejaVu Sans", font.name)):
        is_plain = font.weight == _REGULAR_WEIGHT and font.style == "normal"
        if missing and is_plain and "Last Resort" not in font.name:
            known = font_manager.get_font(font.fname).get_charmap()
            if found := {character for character in missing if ord(character) in known}:
                families.append(font.name)
                missing -= found
    return families, missing


def draw_abilities(ranking: Ranking, axes: "Axes | None", top: int | None) -> "Axes":
    """The first rows of the table. A line parts the groups, since they share no scale."""
    rows, units = standings(ranking)[:top], ranking.settings.units
    if axes is None:
        from matplotlib import pyplot

        _, axes = pyplot.subplots(figsize=(7, 1 + _INCHES_A_ROW * len(rows)), layout="constrained")
    labels = []
    for place, row in enumerate(rows):
        label = visible(row.team)
        if not math.isfinite(row.ability):
            label += f" ({formatting.number(row.ability)})"
        if ranking.network.groups > 1:
            label += f" (group {row.group})"
        if row.inactive:
            label += f" (inactive since {row.last_played})"
        elif row.provisional:
            label += " (provisional)"
        labels.append(label)
        if place and row.group != rows[place - 1].group:
            axes.axhline(place - 0.5, color="black", lw=0.8)
    places = range(len(rows))
    lower = [units.shown(row.lower) for row in rows]
    upper = [units.shown(row.upper) for row in rows]
    axes.hlines(places, lower, upper, color=BLUE, lw=1)
    axes.plot([units.shown(row.ability) for row in rows], places, "o", color=BLUE, markersize=4)
    axes.axvline(units.origin, color=GREY, lw=1, zorder=0)
    families, _ = fonts_for("a" + "".join(labels))
    axes.set_yticks(places, labels, parse_math=False, fontfamily=families)
    axes.set_ylim(len(rows) - 0.5, -0.5)
    label = f"{units.heading}, with {formatting.level(ranking)} interval"
    if len(rows) < len(standings(ranking)):
        label += f" (the first {len(rows)} of {len(standings(ranking)):,})"
    axes.set_xlabel(label)
    axes.spines[["right", "top"]].set_visible(False)
    return axes
