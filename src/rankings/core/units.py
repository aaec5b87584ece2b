"""The scales on which abilities are shown. What is fitted and stored is always the ability."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Units:
    name: str
    origin: float  # what an ability of 0 is shown as
    step: float  # what a difference of 1 in ability is shown as
    digits: int
    example_gap: int  # a round difference, by which a legend explains the scale

    @property
    def heading(self) -> str:
        return self.name.capitalize()

    def shown(self, ability: float) -> float:
        return self.origin + self.step * ability

    def ability(self, shown: float) -> float:
        return (shown - self.origin) / self.step


ABILITY = Units("ability", origin=0, step=1, digits=2, example_gap=1)
ELO = Units("rating", origin=1500, step=400 / math.log(10), digits=0, example_gap=100)
SCALES = {"ability": ABILITY, "elo": ELO}
