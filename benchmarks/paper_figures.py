"""Redraws the figures of Kosmidis and Firth, doi:10.1093/biomet/asaa052, from this package."""

import argparse
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import rankings
from rankings import glm
from rankings.glm.links import LINKS, probability
from rankings.glm.regression import PENALTIES
from rankings.report.path import draw_path

PLAIN, PENALIZED, FAINT = "#c8551b", "#0b63a5", "#b5bcc4"
TRIALS = 9


def mark_infinite(axes: Axes, values: pd.Series, heights: np.ndarray) -> None:
    """At the edge of the plot, since no finite place would be true."""
    for limit, edge, marker, label in ((-np.inf, 0, "<", "−∞"), (np.inf, 1, ">", "+∞")):
        if len(at := heights[(values == limit).to_numpy()]):
            style = {"color": PLAIN, "clip_on": False, "transform": axes.get_yaxis_transform()}
            axes.plot([edge] * len(at), at, marker, label=f"maximum likelihood at {label}", **style)


def abilities(plain: pd.DataFrame, penalized: pd.DataFrame) -> Figure:
    penalized = penalized.set_index("team").sort_values("ability")
    plain = plain.set_index("team").loc[penalized.index]
    finite = plain.replace([np.inf, -np.inf], np.nan)
    figure = Figure((13, 8), layout="constrained")
    beside, against = figure.subplots(1, 2)
    heights = np.arange(len(plain))
    for table, shift, colour, marker, label in (
        (finite, 0.18, PLAIN, "s", "maximum likelihood"),
        (penalized, -0.18, PENALIZED, "o", "penalized"),
    ):
        beside.hlines(heights + shift, table.lower, table.upper, color=colour, lw=1)
        beside.plot(table.ability, heights + shift, marker, color=colour, ms=4, label=label)
    mark_infinite(beside, plain.ability, heights + 0.18)
    beside.set_yticks(heights, penalized.index)
    beside.set(xlabel="Ability, with its 95% Wald interval")
    beside.legend(loc="upper left")

    against.plot(finite.ability, penalized.ability, "o", color=PENALIZED, ms=4)
    ends = [penalized.ability.min(), penalized.ability.max()]
    against.plot(ends, ends, color=FAINT, zorder=1, label="no shrinkage")
    mark_infinite(against, plain.ability, penalized.ability.to_numpy())
    against.set(xlabel="Maximum likelihood", ylabel="Penalized", aspect="equal")
    against.legend(loc="upper left")
    return figure


def paths(fits: list[rankings.Ranking]) -> Figure:
    figure = Figure((8, 8))
    draw_path(figure.subplots(), fits)
    return figure


def link_weights() -> Figure:
    figure = Figure((13, 3), layout="constrained")
    eta = np.sinh(np.linspace(-6, 6, 40_001))
    for axes, (link, terms) in zip(figure.subplots(1, 5, sharey=True), LINKS.items(), strict=True):
        chance, weight = probability(link, eta), terms(eta).weight
        top = weight.argmax()
        axes.plot(chance, weight, color=PENALIZED)
        axes.plot([chance[top]] * 2, [0, weight[top]], ":o", color=PLAIN, markevery=[1])
        axes.set(title=f"{link}: largest at π = {chance[top]:.3f}", xlabel="π", xlim=(0, 1))
    figure.axes[0].set(ylabel="g² / (π (1 − π))", ylim=(0, None))
    return figure


def shrinkage() -> Figure:
    figure = Figure((13, 9), layout="constrained")
    X = np.array([[1.0, -1.0], [1.0, 1.0]])
    outcomes = np.array(list(product(range(TRIALS + 1), repeat=2)))
    eta = np.sinh(np.linspace(-5, 5, 801))
    *panels, spare = figure.subplots(2, 3).ravel()
    for axes, (link, terms) in zip(panels, LINKS.items(), strict=True):
        chance, weight = probability(link, eta), terms(eta).weight
        axes.contour(chance, chance, np.outer(weight, weight), colors=FAINT, linewidths=0.8)
        plain = outcomes / TRIALS
        fitted = [probability(link, X @ glm.fit(X, y, TRIALS, link).coef) for y in outcomes]
        arrows = {"angles": "xy", "scale_units": "xy", "scale": 1, "color": PENALIZED}
        axes.quiver(*plain.T, *(fitted - plain).T, width=0.004, zorder=3, **arrows)
        axes.plot(*[chance[weight.argmax()]] * 2, "o", color=PLAIN)
        axes.set(title=link, xlabel="π at x = −1", ylabel="π at x = +1", aspect="equal")
        axes.set(xlim=(-0.03, 1.03), ylim=(-0.03, 1.03))
    legend = (
        f"The saturated model with x = ±1 and m = {TRIALS}.\n\nFor each of its {len(outcomes)} "
        "outcomes, an arrow runs\nfrom the maximum-likelihood chances\nto the penalized ones.\n\n"
        "The contours are of det(XᵀWX),\nand the dot is its maximum."
    )
    spare.text(0.05, 0.5, legend, va="center", fontsize=12)
    spare.set_axis_off()
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", help="a file of results")
    parser.add_argument("--before", help="use only the games before this day")
    parser.add_argument("--reference", default="average")
    parser.add_argument("--out", type=Path, default=Path("figures"), help="a folder")
    given = parser.parse_args()
    games = rankings.read_games(given.results)

    def fit(penalty: float) -> rankings.Ranking:
        return rankings.fit(games, before=given.before, reference=given.reference, penalty=penalty)

    if fit(0.5).network.groups > 1:
        parser.error("these games form several groups, which one figure cannot compare")
    given.out.mkdir(parents=True, exist_ok=True)
    with rc_context({"text.parse_math": False}):
        for name, figure in {
            "abilities": abilities(fit(0).table, fit(0.5).table),
            "paths": paths([fit(penalty) for penalty in PENALTIES]),
            "link-weights": link_weights(),
            "shrinkage": shrinkage(),
        }.items():
            figure.savefig(given.out / f"{name}.png", dpi=110, bbox_inches="tight")
            print(given.out / f"{name}.png")


if __name__ == "__main__":
    main()
