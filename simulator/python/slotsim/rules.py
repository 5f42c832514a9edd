"""The bases of placement policies and queue priorities that are written in Python.

Each run works on its own copy of the object, in a worker process. So every run starts from the same state, and the
object that you passed stays as it was; `RunResult.after` gives a policy's copy back.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, SupportsFloat, SupportsIndex

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from slotsim._native import Briefing, JobEnd, Offer, WaitingJob


class Policy(ABC):
    """Chooses a host for each job. Only `choose` is required.

    In the results it goes by its attribute `label`, or without one by the name of its class.
    """

    @abstractmethod
    def choose(self, offer: Offer) -> SupportsIndex | None:
        """Returns one of `offer.open_hosts`, which is never empty here, or None to turn the job away."""

    def start(self, briefing: Briefing) -> None:  # noqa: B027
        """Comes before the first job. What it asks the briefing about the future is listed under `knows`."""

    def decided(self, offer: Offer, host: int | None) -> None:  # noqa: B027
        """Says where the job really went, before the hosts change. Keep state here: a guard may overrule `choose`.

        It also comes, with None, for a job that found no open host.
        """

    def ended(self, end: JobEnd) -> None:  # noqa: B027
        """Says that a job has returned its slots, and how long it ran."""

    def score(self, offer: Offer, host: int) -> SupportsFloat | None:
        """Gives the figure that `explain` shows for an open host."""
        return None

    def choose_device(
        self, offer: Offer, host: int, resource: str, open_devices: NDArray[np.int64]
    ) -> SupportsIndex | None:
        """For a job that takes a share of a device, returns one of `open_devices`, or None for the fullest."""
        return None


class Priority(ABC):
    """Puts the waiting jobs in order."""

    changes_with_time: bool = True
    """Set it to False if a job's key never changes. It is then asked for once, which is much faster."""

    @abstractmethod
    def key(self, job: WaitingJob, now: float) -> SupportsFloat:
        """The job with the lowest key goes first, and ties go to the earlier arrival."""
