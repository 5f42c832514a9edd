from typing import Literal

import numpy as np
from numpy.typing import NDArray

VERSION: str
ABANDON: int

class Hosts:
    """The hosts as they are now: read-only arrays with an entry for each host."""

    def __len__(self) -> int: ...
    @property
    def names(self) -> tuple[str, ...]: ...
    @property
    def slots(self) -> NDArray[np.int64]: ...
    @property
    def used_slots(self) -> NDArray[np.int64]: ...
    @property
    def free_slots(self) -> NDArray[np.int64]: ...
    @property
    def used_share(self) -> NDArray[np.float64]: ...
    @property
    def weight(self) -> NDArray[np.float64]: ...
    @property
    def speed(self) -> NDArray[np.float64]: ...
    @property
    def offers(self) -> NDArray[np.int64]:
        """The slots of the earlier jobs that were eligible on each host. Read it anew for each job."""
    def capacity(self, resource: str) -> NDArray[np.float64]:
        """What each host has of a resource; for devices, their number."""
    def free(self, resource: str) -> NDArray[np.float64]:
        """What each host has free of a resource; for devices, the sum over them."""
    def free_shares(self, host: int, resource: str) -> NDArray[np.float64]:
        """The free share of each device of one host."""

class Offer:
    """One job, or one part of it, that wants a host. The next job reuses this object and its arrays."""

    @property
    def open_hosts(self) -> NDArray[np.int64]:
        """The hosts that can take it now, in ascending order."""
    @property
    def eligible_hosts(self) -> NDArray[np.int64]:
        """The hosts that it may run on, whether or not they have room."""
    @property
    def hosts(self) -> Hosts: ...
    @property
    def job(self) -> int:
        """Its position in the order of arrival."""
    @property
    def slots(self) -> int:
        """Of the part that is on offer."""
    @property
    def now(self) -> float: ...
    @property
    def job_class(self) -> str: ...
    @property
    def resources(self) -> dict[str, float]:
        """What goes with `slots`, by the name of the resource."""
    @property
    def job_slots(self) -> int:
        """Of the whole job."""
    @property
    def job_nodes(self) -> int:
        """0 for `nodes: any`."""
    @property
    def exclusive(self) -> bool: ...

class JobEnd:
    """A job, or one part of it, that has returned its slots."""

    @property
    def job(self) -> int: ...
    @property
    def host(self) -> int: ...
    @property
    def slots(self) -> int: ...
    @property
    def job_class(self) -> str: ...
    @property
    def now(self) -> float: ...
    @property
    def run_time(self) -> float: ...
    @property
    def completed(self) -> bool:
        """False if it was interrupted or killed, or ended with an error."""

class Briefing:
    """What a policy may know at the start. Each question about the future is listed in `knows`."""

    @property
    def hosts(self) -> Hosts: ...
    @property
    def capacity(self) -> Literal["horizon", "concurrent"]: ...
    @property
    def objective(self) -> Literal["utilization", "jobs"]: ...
    @property
    def seed(self) -> int:
        """For a random stream that is this policy's own."""
    def host_label(self, host: int, key: str) -> str | None: ...
    def k(self) -> int:
        """The least offers per slot that any host will get."""
    def d(self) -> int:
        """The most hosts that any job is eligible on."""
    def demand(self) -> NDArray[np.int64]:
        """The offers that each host will have had at the end."""
    def job_mix(self) -> tuple[list[tuple[NDArray[np.int64], int, float]], int]:
        """The kinds of job to expect, each as (hosts, slots, share), and how many will come."""
    def _text_option(self, name: str, fallback: str, /) -> str: ...
    def _number_option(self, name: str, fallback: float, /) -> float: ...

class WaitingJob:
    """A job in the queue. It is valid during the call of `key`."""

    @property
    def id(self) -> int:
        """Its position in the order of arrival."""
    @property
    def arrival(self) -> float: ...
    @property
    def estimate(self) -> float:
        """Its expected run time, by the queue's `estimates`."""
    @property
    def slots(self) -> int: ...
    @property
    def nodes(self) -> int:
        """0 for `nodes: any`."""
    @property
    def priority(self) -> float:
        """Its `priority` column; 0 without one."""
    @property
    def user(self) -> str: ...
    @property
    def account(self) -> str: ...
    @property
    def job_class(self) -> str: ...
    def resource(self, name: str) -> float:
        """Its total of a declared resource; 0 of any other."""

class Source: ...

class Turns:
    def __init__(self, descriptor: int, actions: int, features: int, is_new: bool, /) -> None: ...
    def observation(self) -> NDArray[np.float32]: ...
    def mask(self) -> NDArray[np.int8]: ...
    def answer(self, action: int, /) -> None: ...
    def wait(self) -> bool: ...
    def is_over(self) -> bool: ...
    def take_reward(self) -> float: ...
    def end_episode(self) -> None: ...

class Episodes:
    def __init__(self, source: Source, picks_jobs: bool, optimum: bool, /) -> None: ...
    def hosts(self) -> int: ...
    def features(self) -> list[str]: ...
    def warnings(self) -> list[str]: ...
    def play(self, seed: int, turns: Turns, /) -> str | None: ...

def make_source(
    file: bytes, content: str | None, replacements: list[tuple[str, str]], assignments: list[str]
) -> Source: ...
def call_program(arguments: list[bytes], program: list[str], source: Source | None) -> tuple[int, str]: ...
def job_log_name(label: str, /) -> str: ...
def die_with(parent: int, /) -> None: ...
