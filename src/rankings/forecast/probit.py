"""From a lead to the chances of a home win, a draw and an away win."""

import numpy as np
from scipy.special import ndtr

from rankings.core.arrays import Floats

# A league's first draw ever had no chance by any method, and would make every loss infinite.
LEAST_CHANCE = 1e-6


def ordered_probit(lead: Floats, band: Floats | float) -> Floats:
    """A game is drawn if `lead` plus a standard normal falls within ±band."""
    win, loss = ndtr(lead - band), ndtr(-lead - band)
    return np.stack([win, (ndtr(band - np.abs(lead)) - ndtr(-band - np.abs(lead))), loss])


def ordered_probit_slopes(lead: Floats, band: Floats) -> Floats:
    """How fast each of the three chances grows with the lead."""
    win, loss = np.exp(-(np.stack([lead - band, lead + band]) ** 2) / 2) / np.sqrt(2 * np.pi)
    return np.stack([win, loss - win, -loss])
