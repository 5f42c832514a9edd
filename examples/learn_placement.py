"""Learns a placement policy with NumPy alone, and compares it with `random`, `balance` and the optimum.

The policy gives each open host a linear score. The cross-entropy method finds the weights: it tries a population of
them in `slotsim/Placement-v0`, and draws the next population around the best. This takes about a minute.

Usage: python examples/learn_placement.py [ROUNDS]
"""

import sys

import gymnasium
import numpy as np

import slotsim

# Each job can run on two hosts, some of which are far more popular than others.
SCENARIO = {
    "capacity": "horizon",
    "hosts": [{"name": "node", "count": 32, "slots": 8}],
    "jobs": {"source": "generate", "count": 256, "classes": [{"candidates": 2, "skew": 0.8}]},
}
POPULATION, ELITE, SEEDS_A_ROUND = 24, 6, 6
FRESH_SEED = 1_000_000  # training stays below it


def scores(weights: np.ndarray, used_share: np.ndarray, offers: np.ndarray) -> np.ndarray:
    popularity = offers / (offers.mean() + 1)
    return weights @ np.array([used_share, used_share**2, popularity, popularity * used_share])


def play(env: gymnasium.Env, weights: np.ndarray, seed: int) -> float:
    used_share, offers = (env.unwrapped.features.index(name) for name in ("used_share", "offers"))
    hosts, info = env.reset(seed=seed)
    value, done = 0.0, False
    while not done:
        score = np.where(info["action_mask"], scores(weights, hosts[:, used_share], hosts[:, offers]), -np.inf)
        hosts, reward, done, _, info = env.step(score.argmax())
        value += reward
    return value


def learn(rounds: int) -> np.ndarray:
    random = np.random.default_rng(0)
    mean, spread = np.zeros(4), np.ones(4)
    with gymnasium.make("slotsim/Placement-v0", scenario=SCENARIO, optimum=False) as env:
        for number in range(rounds):
            population = random.normal(mean, spread, (POPULATION, len(mean)))
            seeds = range(number * SEEDS_A_ROUND, (number + 1) * SEEDS_A_ROUND)  # the same jobs for all who compete
            values = np.array([np.mean([play(env, weights, seed) for seed in seeds]) for weights in population])
            elite = population[values.argsort()[-ELITE:]]
            mean, spread = elite.mean(axis=0), elite.std(axis=0) + 0.1
            print(f"round {number + 1}: {values.mean():.1f} jobs placed")
    return mean


class Learned(slotsim.Policy):
    def __init__(self, weights: np.ndarray) -> None:
        self.weights = weights

    def choose(self, offer: slotsim.Offer) -> int:
        score = scores(self.weights, offer.hosts.used_share, offer.hosts.offers)
        return offer.open_hosts[score[offer.open_hosts].argmax()]


if __name__ == "__main__":
    policy = Learned(learn(int(sys.argv[1]) if len(sys.argv) > 1 else 12))
    runs = slotsim.sweep(SCENARIO, policies=["random", "balance", policy], seeds=100, set={"seed": FRESH_SEED}).runs
    print("\nShare of the optimum, on 100 fresh seeds:")
    for label, ratio in runs.groupby("policy", sort=False)["ratio"]:
        print(f"  {label:<8} {ratio.mean():.3f} ± {1.96 * ratio.sem():.3f}")
