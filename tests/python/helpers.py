import json
import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

import slotsim

ROOT = Path(__file__).resolve().parents[2]
QUICKSTART = ROOT / "scenarios/quickstart.yaml"


def generated(count, rate, *classes):
    return {"source": "generate", "count": count, "rate": rate, "classes": list(classes)}


HORIZON = {
    "capacity": "horizon",
    "hosts": [{"name": "small", "count": 6, "slots": 4, "weight": 2}, {"name": "large", "count": 3, "slots": 12}],
    "jobs": generated(70, 1, {"candidates": 3}),
    "policies": ["balance"],
}
REJECTING = {
    "capacity": "concurrent",
    "hosts": [{"name": "slow", "count": 3, "slots": 4}, {"name": "fast", "count": 2, "slots": 8, "speed": 2}],
    "jobs": generated(120, 0.6, {"slots": {"choice": [1, 2, 4]}, "duration": {"exponential": 30}}),
    "policies": ["balance"],
    "optimum": {"effort": 0.05},
}
QUEUEING = REJECTING | {"when_full": "queue", "queue": {"order": "easy"}}
FAILING = REJECTING | {
    "when_full": "queue",
    "queue": {"order": "skip-ahead", "max_wait": 20},
    "failures": {"mttf": 100, "mttr": 10, "interrupted": "retry", "retries": 1},
}
SPANNING = REJECTING | {
    "resources": {"memory": "amount", "gpu": "devices"},
    "multi_host": True,
    "hosts": [{"name": "node", "count": 5, "slots": 8, "resources": {"memory": 64, "gpu": 2}}],
    "jobs": generated(
        120,
        0.5,
        {"name": "serve", "share": 4, "resources": {"memory": 12, "gpu": 0.25}, "duration": {"exponential": 30}},
        {"name": "train", "slots": 8, "nodes": 2, "resources": {"gpu": 2}, "duration": {"exponential": 30}},
        {"name": "mpi", "slots": 11, "nodes": "any", "duration": {"exponential": 10}},
        {"name": "alone", "slots": 2, "exclusive": True, "duration": {"exponential": 10}},
    ),
}
ADVERSARY = {
    "capacity": "horizon",
    "hosts": [{"name": "node", "count": "auto", "slots": 2}],
    "jobs": {"source": "adversary", "k": 2, "d": 2},
    "policies": ["balance"],
}
SCENARIOS = {
    "horizon": HORIZON,
    "rejecting": REJECTING,
    "queueing": QUEUEING,
    "failing": FAILING,
    "spanning": SPANNING,
    "spanning-horizon": SPANNING | {"capacity": "horizon"},
    "adversary": ADVERSARY,
    "activities": REJECTING | {"execution": "activities"},
}
each_scenario = pytest.mark.parametrize("scenario", SCENARIOS.values(), ids=SCENARIOS)


class Balance(slotsim.Policy):
    def choose(self, offer):
        return offer.open_hosts[offer.hosts.used_share[offer.open_hosts].argmin()]


class FirstOpen(slotsim.Policy):
    def choose(self, offer):
        return offer.open_hosts[0]


def saved(scenario, name="scenario.yaml"):
    Path(name).write_text(json.dumps(scenario))
    return name


def program(*arguments):
    """The C++ program, which is built without Python."""
    path = os.environ.get("SLOTSIM_PROGRAM", ROOT / "build/slotsim")
    return subprocess.run([path, *arguments], capture_output=True, text=True, check=False)


def python(*arguments):
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True, check=False)


def descendants(process=None):
    """With those that have ended and were not collected."""
    children = {}
    for stat in Path("/proc").glob("[0-9]*/stat"):
        try:
            parent = int(stat.read_text().rpartition(")")[2].split()[1])
        except (OSError, IndexError):
            continue
        children.setdefault(parent, []).append(int(stat.parent.name))
    found = list(children.get(process or os.getpid(), []))
    for each in found:
        found.extend(children.get(each, []))
    return found


def is_running(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def wait_until(condition, seconds=30):
    end = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < end
        time.sleep(0.01)
