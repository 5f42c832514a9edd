"""The Gymnasium environments. An episode is one run of a scenario on SimGrid, with the agent as its only policy."""

from __future__ import annotations

import operator
import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import gymnasium
import numpy as np
from gymnasium.utils import EzPickle
from numpy.typing import NDArray

from slotsim._episodes import Setting, Simulator
from slotsim._request import Scenario
from slotsim.errors import InputError

if TYPE_CHECKING:
    from slotsim.studies import PolicyEntry, Table

Observation = NDArray[np.float32]

_SMALL_CLUSTER: dict[str, Any] = {
    "capacity": "concurrent",
    "hosts": [{"name": "node", "count": 8, "slots": 8}],
    "jobs": {
        "source": "generate",
        "count": 200,
        "rate": 0.2,
        "classes": [{"slots": {"choice": [1, 2, 4, 8]}, "duration": {"exponential": 80}}],
    },
}
_COUNTS = ("placed", "rejected", "failed")


def _with_floats(entry: dict[str, Any]) -> dict[str, Any]:
    """A vector environment gives a field the type of its first value, and summary.json writes 1.0 as 1."""
    for name, value in entry.items():
        if isinstance(value, dict):
            _with_floats(value)
        elif type(value) is int and name not in _COUNTS:
            entry[name] = float(value)
    return entry


class _SimulatedEnv(gymnasium.Env[Observation, Any]):
    features: tuple[str, ...]
    """The names of an observation's columns. It has a row for each action."""

    def __init__(self, setting: Setting, render_mode: str | None) -> None:
        if render_mode is not None:
            raise InputError(f"render_mode must be None, not {render_mode!r}: the environment draws nothing")
        self._setting = setting
        self._in_episode = False
        self._simulator = Simulator(setting)
        for warning in self._simulator.warnings:
            warnings.warn(warning, stacklevel=3)
        self.features = tuple(self._simulator.features)
        shape = self._simulator.observation.shape
        self._actions: int = shape[0]
        self.action_space = gymnasium.spaces.Discrete(self._actions)
        self.observation_space = gymnasium.spaces.Box(0, np.finfo(np.float32).max, shape, np.float32)

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        """Starts an episode. `seed` is the scenario's; without it one is drawn, which `info["seed"]` gives."""
        super().reset(seed=seed)
        if seed is None:
            seed = int(self.np_random.integers(2**48))
        elif seed >= 2**63:
            raise InputError(f"a seed must be below 2**63, not {seed}")
        self._in_episode = False
        if not self._simulator.is_usable():
            self._simulator = Simulator(self._setting)
        simulator = self._simulator
        simulator.begin(seed)
        self._in_episode = True
        return simulator.observation.copy(), {"action_mask": simulator.mask.copy(), "seed": seed}

    def step(self, action: Any) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        """Takes the action, and simulates up to the next decision.

        An action outside the action space raises InputError, and leaves the episode where it was.
        """
        simulator = self._simulator
        if not self._in_episode or not simulator.is_usable():
            raise gymnasium.error.ResetNeeded("no episode is under way; call reset() first")
        try:
            index = operator.index(action)
        except TypeError:
            index = -1
        if not 0 <= index < self._actions:
            raise InputError(f"an action must be a whole number from 0 to {self._actions - 1}, not {action!r}")
        is_masked = not simulator.mask[index]
        if simulator.is_playing:  # an episode may have nothing to decide
            simulator.answer(index)
        info: dict[str, Any] = {"action_mask": simulator.mask.copy(), "invalid_action": is_masked}
        if not simulator.is_playing:
            self._in_episode = False
            summary = info["summary"] = _with_floats(simulator.summary())
            info["ratio"] = summary["wait_ratio"] if summary["ratio"] is None else summary["ratio"]
        return simulator.observation.copy(), simulator.turns.take_reward(), not self._in_episode, False, info

    def action_masks(self) -> NDArray[np.bool_]:
        """The present `info["action_mask"]`, in the form that sb3-contrib's MaskablePPO asks for."""
        return self._simulator.mask.astype(np.bool_)

    def close(self) -> None:
        """Ends the environment's processes. A later `reset` starts them again."""
        self._simulator.stop()


class PlacementEnv(_SimulatedEnv, EzPickle):
    """`slotsim/Placement-v0`: each step offers a job, and the action is the number of its host.

    The rewards add up to the run's `value`. A masked action turns the job away.

    Args:
        scenario: A YAML file or a dict, whose policies are ignored. The default is a small cluster.
        may_decline: True adds a last action, never masked, that turns the job away.

    The other arguments are those of `slotsim.run`.
    """

    def __init__(
        self,
        scenario: Scenario | None = None,
        *,
        jobs: Table | None = None,
        hosts: Table | None = None,
        set: Mapping[str, Any] | None = None,
        optimum: bool = True,
        may_decline: bool = False,
        render_mode: str | None = None,
    ) -> None:
        EzPickle.__init__(self, scenario, jobs=jobs, hosts=hosts, set=set, optimum=optimum, may_decline=may_decline)
        scenario = _SMALL_CLUSTER if scenario is None else scenario
        changes = {"jobs": jobs, "hosts": hosts}
        setting = Setting(scenario, changes, set, False, bool(optimum), lambda count: count + bool(may_decline))
        super().__init__(setting, render_mode)


class QueueEnv(_SimulatedEnv, EzPickle):
    """`slotsim/Queue-v0`: each step shows the first waiting jobs, and the action is the position of the next one.

    That job starts if it fits, and is otherwise the head of the queue until the next event. The rewards add up to
    minus the seconds that jobs spent in the queue. A masked action counts as 0.

    Args:
        scenario: A YAML file or a dict, with `when_full: queue`. The default is a small cluster.
        window: How many waiting jobs are shown.
        policy: Chooses the hosts. The default is the scenario's first policy, or `first-fit` if it has none.

    The other arguments are those of `slotsim.run`.
    """

    def __init__(
        self,
        scenario: Scenario | None = None,
        *,
        jobs: Table | None = None,
        hosts: Table | None = None,
        set: Mapping[str, Any] | None = None,
        optimum: bool = True,
        window: int = 32,
        policy: PolicyEntry | None = None,
        render_mode: str | None = None,
    ) -> None:
        EzPickle.__init__(
            self, scenario, jobs=jobs, hosts=hosts, set=set, optimum=optimum, window=window, policy=policy
        )
        if not isinstance(window, int | np.integer) or not 1 <= window <= 1_000_000:
            raise InputError(f"'window' must be a whole number from 1 to 1,000,000, not {window!r}")
        scenario = _SMALL_CLUSTER | {"when_full": "queue"} if scenario is None else scenario
        changes = {"jobs": jobs, "hosts": hosts, "policies": None if policy is None else [policy]}
        super().__init__(Setting(scenario, changes, set, True, bool(optimum), lambda _: int(window)), render_mode)
