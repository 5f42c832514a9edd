"""Simulates job scheduling, and says how far each policy is from the offline optimum.

`run`, `sweep` and `plan` are the commands of the same names. `Policy` and `Priority` are the bases of your own rules.
Importing the package registers the Gymnasium environments `slotsim/Placement-v0` and `slotsim/Queue-v0`.
"""

import gymnasium

from slotsim._native import VERSION, Briefing, Hosts, JobEnd, Offer, WaitingJob
from slotsim.environments import PlacementEnv, QueueEnv
from slotsim.errors import InputError, RunError
from slotsim.results import PlanResult, RunResult, SweepResult
from slotsim.rules import Policy, Priority
from slotsim.studies import plan, run, sweep

__version__ = VERSION

__all__ = [
    "Briefing",
    "Hosts",
    "InputError",
    "JobEnd",
    "Offer",
    "PlacementEnv",
    "PlanResult",
    "Policy",
    "Priority",
    "QueueEnv",
    "RunError",
    "RunResult",
    "SweepResult",
    "WaitingJob",
    "plan",
    "run",
    "sweep",
]

gymnasium.register("slotsim/Placement-v0", "slotsim.environments:PlacementEnv")
gymnasium.register("slotsim/Queue-v0", "slotsim.environments:QueueEnv")
