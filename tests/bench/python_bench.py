"""Prints the times behind python_bench.cpp: seconds for the case and for its baseline, each the best of five."""

import sys
import time

import gymnasium
import numpy as np

import slotsim

HOSTS = 32


def cluster(jobs):
    """At 70% load, so that most hosts are open and every job is a decision."""
    return {
        "capacity": "concurrent",
        "hosts": [{"name": "node", "count": HOSTS, "slots": 8}],
        "jobs": {"source": "generate", "count": jobs, "rate": 1, "classes": [{"duration": {"exponential": 180}}]},
    }


def best_of(*cases):
    """In turns, so that all meet the same load on the machine."""
    return np.min([[case() for case in cases] for _ in range(5)], axis=0)


def time_a_step(env, act, steps=20_000):
    """With the resets, and what the end of an episode reports."""
    start = time.perf_counter()
    observation, info = env.reset(seed=1)
    for _ in range(steps):
        observation, _, terminated, truncated, info = env.step(act(observation, info))
        if terminated or truncated:
            observation, info = env.reset()
    return (time.perf_counter() - start) / steps


def steps():
    with gymnasium.make("slotsim/Placement-v0", scenario=cluster(5000)) as ours, gymnasium.make("CartPole-v1") as pole:
        return best_of(
            lambda: time_a_step(ours, lambda _, info: info["action_mask"].argmax()),
            lambda: time_a_step(pole, lambda state, _: int(state[2] + state[3] > 0)),
        )


class FirstOpen(slotsim.Policy):
    def choose(self, offer):
        return offer.open_hosts[0]


class BareOffer:
    def __init__(self):
        self.open_hosts = np.arange(HOSTS)


def policy(jobs=400_000):
    def time_a_job(entry):
        start = time.perf_counter()
        slotsim.run(cluster(jobs), policies=[entry], optimum=False, job_log=False)
        return (time.perf_counter() - start) / jobs

    def time_a_call():
        choose, offer = FirstOpen().choose, BareOffer()
        start = time.perf_counter()
        for _ in range(jobs):
            choose(offer)
        return (time.perf_counter() - start) / jobs

    return best_of(lambda: time_a_job(FirstOpen()), lambda: time_a_job("first-fit"), time_a_call)


print(*{"steps": steps, "policy": policy}[sys.argv[1]]())
