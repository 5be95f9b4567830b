"""A line or a variant as the kernels take it, and what can be told of it without running it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lineqa.model.line import Line, blocks_after_service
from lineqa.simulation.sources import Sources
from lineqa.simulation.time_scales import check_places


@dataclass(frozen=True, eq=False)
class Setup:
    """Times are in ticks.

    Attributes:
        sources, traits: by machine, the number of its source, and that one's TRAITS.
        places: by machine, its place in the line that this is a variant of, or -1.
    """

    sources: np.ndarray
    traits: np.ndarray
    places: np.ndarray
    buffers: np.ndarray
    after_service: bool

    @classmethod
    def of(cls, line: Line, buffers: Sequence[int], sources: Sources) -> "Setup":
        numbers = sources.of(line)
        traits = sources.traits[numbers]
        return cls(
            numbers, traits, traits["place"].astype(int), _checked(buffers), blocks_after_service(line)
        )

    def with_buffers(self, buffers: Sequence[int]) -> "Setup":
        return replace(self, buffers=_checked(buffers))

    @cached_property
    def watched(self) -> int:
        """The slowest machine, whose pace depends least on what the buffers hold."""
        return int(self.traits["mean"].argmax())

    @cached_property
    def slowest(self) -> float:
        conveyors = self.traits["travel"][:-1] / np.maximum(self.buffers, 1)
        return float(max(self.traits["mean"].max(), conveyors.max(initial=0)))

    @property
    def has_chance(self) -> bool:
        return bool(self.traits["variance"].any() or self.traits["timers"].any())

    @cached_property
    def bursts(self) -> np.ndarray:
        """By buffer, how long a machine waits once it has filled the conveyor after it at its mean cycle."""
        filling = np.maximum(self.buffers - (not self.after_service), 0) * self.traits["cycle"][:-1]
        return np.maximum(self.traits["travel"][:-1] - filling, 0)

    @cached_property
    def lasting_burst(self) -> float:
        """On a conveyor that no machine's cycle evens out. All runs may be cut at the same point of it."""
        cycles = self.traits["cycle"]
        return float(self.bursts[self.bursts >= self.buffers * (cycles.max() - cycles[:-1])].max(initial=0))

    @cached_property
    def can_leap(self) -> bool:
        return not (self.traits["cv"].any() or self.bursts.any() or self.traits["stops"].sum() > 1)

    @cached_property
    def hold_ups(self) -> np.ndarray:
        """By machine, the ticks that the line typically loses when that machine holds it up.

        That is a repair or an erratic cycle. But a buffer that has run out stays low for a while, and runs
        out again: a random walk needs about its variance over its drift to get away, if it has the places.
        """
        places, drifts, variances = self._walks()
        escapes = variances / np.maximum(2 * drifts, 1)
        return np.maximum(self.traits["hold_up"], np.minimum(escapes, places * self.traits["mean"].max()))

    @property
    def relaxation(self) -> float:
        """Roughly the parts in which its buffers forget their start: good only to rank variants."""
        places, drifts, variances = self._walks()
        distances, drifts = places * self.slowest, np.maximum(drifts, 1)
        by_drift = distances / drifts + variances / drifts**2
        return float(np.minimum(distances**2 / np.maximum(variances, 1), by_drift).max())

    def _walks(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Of each machine's lead over the watched one: its places, and its drift and variance for a part."""
        places, means, variances = (
            np.cumsum(np.append(0, self.buffers)),
            *(self.traits[name] for name in ("mean", "variance")),
        )
        watched = self.watched
        return abs(places - places[watched]), means[watched] - means, variances + variances[watched]


def _checked(buffers: Sequence[int]) -> np.ndarray:
    check_places(buffers)
    return np.array(buffers, np.int64)
