"""The part of the globe that a map shows."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from learning_to_cover.learning.candidates import Outcomes
from learning_to_cover.policies.stakes.terms import Places

_MARGIN = 0.04  # of the longer side, all round
_LEAST_SPAN = 0.02  # degrees, about 2 km
_LEAST_NARROWING = 0.05  # Near a pole, a degree of longitude is drawn no narrower than this.
_FLATTEST, _TALLEST = 0.4, 1.3  # the height over the width
_SPOTS_ACROSS = 900


@dataclass(frozen=True)
class View:
    """A rectangle about a centre. Its height and its width are both in degrees of latitude."""

    latitude: float
    longitude: float
    height: float
    width: float

    @classmethod
    def around(cls, places: Places) -> Self:
        """A view that holds these places, and is not too thin for a page."""
        low, high = places.min(axis=0), places.max(axis=0)
        latitude, longitude = (low + high) / 2
        height, width = (high - low) * [1, _narrowing(latitude)]
        margins = 2 * _MARGIN * max(height, width, _LEAST_SPAN)
        height = max(height + margins, _FLATTEST * (width + margins))
        width = max(width + margins, height / _TALLEST)
        return cls(latitude, longitude, height, width)

    @property
    def narrowing(self) -> float:
        """The length of a degree of longitude at the centre, over that of a degree of latitude."""
        return _narrowing(self.latitude)

    @property
    def limits(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """South and north, then west and east."""
        up, across = self.height / 2, self.width / self.narrowing / 2
        latitudes = max(self.latitude - up, -90), min(self.latitude + up, 90)
        return latitudes, (self.longitude - across, self.longitude + across)

    def holds(self, places: Places) -> Outcomes:
        low, high = np.transpose(self.limits)
        return np.all((low <= places) & (places <= high), axis=1)

    def thinned(self, places: Places) -> Places:
        """One place from each spot that holds any. A spot is smaller than the smallest dot."""
        spots = np.floor(places / np.ptp(self.limits, axis=1) * _SPOTS_ACROSS)
        _, firsts = np.unique(spots, axis=0, return_index=True)
        return places[firsts]


def _narrowing(latitude: float) -> float:
    return max(float(np.cos(np.radians(latitude))), _LEAST_NARROWING)
