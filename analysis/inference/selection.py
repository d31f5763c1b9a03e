"""The fits that were weighed against each other, and the one that was chosen."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic

import numpy as np

from analysis.inference.intervals import Fitted, Result
from analysis.inference.noise import Scale


@dataclass(frozen=True)
class Selection(Generic[Fitted]):
    weighted: tuple[tuple[Result[Fitted], float], ...]  # the best first
    support: tuple[tuple[Result[Fitted], float], ...]  # without its advantage, for the intervals
    alike: tuple[Result[Fitted], ...] = ()  # those that explain the readings as well, but otherwise

    @property
    def best(self) -> Result[Fitted]:
        return self.weighted[0][0]


def shares(scores: Sequence[float]) -> list[float]:
    """Probabilities from their logarithms."""
    found: list[float] = np.exp(np.subtract(scores, np.logaddexp.reduce(scores))).tolist()
    return found


def first_of(fits: Sequence[Fitted]) -> Selection[Fitted]:
    """The first is the answer. Any other that fits about as well enters its intervals."""
    scale = Scale(fits[0])
    results = [Result(fit, scale.weigh(fit)) for fit in fits]
    evidence = [float(result.noise.evidence[-1]) for result in results]
    support = zip(results, shares([min(one, evidence[0]) for one in evidence]), strict=True)
    return Selection(((results[0], 1.0),), tuple(support))
