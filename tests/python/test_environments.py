import gc
import os
import pickle
import threading
import warnings
from pathlib import Path

import gymnasium
import numpy as np
import pandas as pd
import pytest
from gymnasium.utils.env_checker import check_env
from helpers import FAILING, HORIZON, QUEUEING, REJECTING, SPANNING, descendants, each_scenario

import slotsim

PLACEMENT, QUEUE = "slotsim/Placement-v0", "slotsim/Queue-v0"
each_environment = pytest.mark.parametrize("name", [PLACEMENT, QUEUE])
ONE_HOST = [{"name": "node", "slots": 2}]


def first_allowed(observation, info):
    return info["action_mask"].argmax()


def play(env, act=first_allowed, seed=1):
    """The rewards, and the last info."""
    observation, info = env.reset(seed=seed)
    rewards, terminated = [], False
    while not terminated:
        assert observation in env.observation_space and info["action_mask"].any()
        observation, reward, terminated, truncated, info = env.step(act(observation, info))
        assert not truncated
        rewards.append(reward)
    assert info.pop("action_mask").all()
    return rewards, info


def least(env, feature):
    column = env.unwrapped.features.index(feature)
    return lambda observation, info: np.where(info["action_mask"], observation[:, column], np.inf).argmin()


def at_random(env):
    env.action_space.seed(0)
    return lambda observation, info: env.action_space.sample(info["action_mask"])


def measures(entry):
    own = ("label", "name", "options", "knows", "notes", "queue")
    return {key: value for key, value in entry.items() if key not in own and "guarantee" not in key}


@each_environment
@pytest.mark.parametrize("scenario", [None, SPANNING | {"when_full": "queue"}], ids=["default", "spanning"])
def test_it_passes_gymnasiums_checks(name, scenario):
    with gymnasium.make(name, scenario=scenario) as env, warnings.catch_warnings():
        warnings.simplefilter("error")
        check_env(env.unwrapped)


@each_scenario
def test_an_agent_that_balances_gets_the_results_of_balance(scenario):
    with gymnasium.make(PLACEMENT, scenario=scenario) as env:
        rewards, info = play(env, least(env, "used_share"), seed=7)
    expected = slotsim.run(scenario, set={"seed": 7}).summary["policies"][0]
    assert measures(info["summary"]) == measures(expected)
    assert sum(rewards) == pytest.approx(expected["value"])
    assert info["ratio"] == (expected["wait_ratio"] if expected["optimum"] is None else expected["ratio"])
    assert 0 <= info["ratio"] <= 1


@each_scenario
def test_the_rewards_of_any_actions_add_up_to_the_value(scenario):
    with gymnasium.make(PLACEMENT, scenario=scenario, may_decline=True, optimum=False) as env:
        for act in (at_random(env), lambda *_: env.action_space.sample()):
            rewards, info = play(env, act)
            assert sum(rewards) == pytest.approx(info["summary"]["value"]) and sum(rewards) > 0


def test_a_job_is_rewarded_when_it_completes_which_keeps_its_run_time_secret():
    jobs = pd.DataFrame({"arrival": [0, 1, 20], "duration": [10, 100, 7]})
    with gymnasium.make(PLACEMENT, scenario=REJECTING, jobs=jobs, hosts=ONE_HOST) as env:
        rewards, info = play(env)
    assert (rewards, info["summary"]["knows"]) == ([0, 10, 107], [])


def test_an_observation_has_a_row_for_each_host():
    jobs = pd.DataFrame({"arrival": [0, 5], "duration": 10, "slots": [2, 1], "hosts": ["a", "a|b"]})
    hosts = [{"name": "a", "slots": 2, "speed": 2, "weight": 3}, {"name": "b", "slots": 4}, {"name": "c", "slots": 1}]
    with gymnasium.make(PLACEMENT, scenario=REJECTING, jobs=jobs.assign(duration=20), hosts=hosts) as env:
        env.reset()
        observation, *_, info = env.step(0)
        assert list(env.unwrapped.action_masks()) == list(info["action_mask"]) == [0, 1, 0]
    assert dict(zip(env.unwrapped.features, observation.T.tolist(), strict=True)) == {
        "open": [0, 1, 0],
        "eligible": [1, 1, 0],
        "slots": [2, 4, 1],
        "free_slots": [0, 4, 1],
        "used_share": [1, 0, 0],
        "weight": [3, 1, 1],
        "speed": [2, 1, 1],
        "offers": [2, 0, 0],
        "job_slots": [1, 1, 1],
        "job_class": [0, 0, 0],
        "time": [5, 5, 5],
    }


@pytest.mark.parametrize("order", ["fifo", "skip-ahead", "easy"])
def test_an_agent_that_takes_the_first_or_the_shortest_job_gets_the_results_of_that_priority(order):
    scenario = QUEUEING | {"queue": {"order": order}}
    with gymnasium.make(QUEUE, scenario=scenario, window=120) as env:
        rewards, info = play(env)
        expected = slotsim.run(scenario).summary["policies"][0]
        assert measures(info["summary"]) == measures(expected)
        assert sum(rewards) == pytest.approx(-120 * expected["mean_wait"]) and sum(rewards) < 0
        assert 0 <= info["ratio"] == expected["wait_ratio"] < 1
        assert "run times" in info["summary"]["knows"][0]
        if order == "fifo":  # the other orders try the jobs behind the head by the scenario's priority
            shortest = slotsim.run(scenario, set={"queue.priority": "shortest"}).summary["policies"][0]
            assert play(env, least(env, "estimate"))[1]["summary"]["mean_wait"] == shortest["mean_wait"]


@pytest.mark.parametrize("scenario", [QUEUEING, SPANNING | {"when_full": "queue"}], ids=["plain", "spanning"])
def test_the_rewards_of_any_picks_add_up_to_minus_the_total_wait(scenario):
    with gymnasium.make(QUEUE, scenario=scenario, window=5, optimum=False) as env:
        rewards, info = play(env, at_random(env))
    assert info["summary"]["placed"] == 120
    assert sum(rewards) == pytest.approx(-120 * info["summary"]["mean_wait"])


def test_the_wait_of_a_job_that_gives_up_counts_too():
    jobs = pd.DataFrame({"arrival": [0, 1, 8], "duration": 10, "slots": 2})
    with gymnasium.make(QUEUE, scenario=QUEUEING, jobs=jobs, hosts=ONE_HOST, set={"queue.max_wait": 5}) as env:
        rewards, info = play(env)
    assert (sum(rewards), info["summary"]["rejected"], info["ratio"]) == (-5 - 2, 1, 1)


def test_a_masked_host_turns_the_job_away_and_a_masked_position_counts_as_the_first():
    jobs = pd.DataFrame({"arrival": [0, 1], "duration": 10, "hosts": "b"})
    hosts = [{"name": "a", "slots": 2}, {"name": "b", "slots": 2}]
    with gymnasium.make(PLACEMENT, scenario=REJECTING, jobs=jobs, hosts=hosts) as env:
        env.reset()
        assert env.step(0)[4]["invalid_action"] is True
        info = env.step(1)[4]
    assert (info["invalid_action"], info["summary"]["placed"], info["summary"]["rejected"]) == (False, 1, 1)
    with gymnasium.make(QUEUE, scenario=QUEUEING, window=200, optimum=False) as env:
        rewards, info = play(env, lambda *_: 199)
        assert info["invalid_action"] and rewards == play(env)[0]


@each_environment
def test_an_action_out_of_range_raises_and_changes_nothing(name):
    def act(observation, info):
        for action in (-1, env.action_space.n, 2**70, 0.5, None, "0", np.zeros(2, int)):
            with pytest.raises(slotsim.InputError, match="an action must be a whole number from 0 to"):
                env.step(action)
        return first_allowed(observation, info)

    with slotsim.PlacementEnv(FAILING) if name == PLACEMENT else slotsim.QueueEnv(FAILING) as env:
        assert play(env, act) == play(env)
        with pytest.raises(gymnasium.error.ResetNeeded):
            env.step(0)


def test_an_episode_with_nothing_to_decide_ends_at_its_first_step():
    jobs = pd.DataFrame({"arrival": [0], "duration": 1, "slots": 3})
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        env = gymnasium.make(PLACEMENT, scenario=REJECTING, jobs=jobs, hosts=ONE_HOST)
    with env:
        rewards, info = play(env)
    assert (rewards, info["summary"]["rejected"]) == ([0], 1)


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        (PLACEMENT, {"scenario": "missing.yaml"}, "missing.yaml"),
        (QUEUE, {"scenario": REJECTING}, "when_full: queue"),
        (QUEUE, {"set": {"queue.order": "conservative"}}, "fifo, skip-ahead or easy"),
        (QUEUE, {"window": 0}, "'window' must be"),
    ],
)
def test_a_scenario_that_cannot_be_played_is_bad_input(name, arguments, message):
    with pytest.raises(slotsim.InputError, match=message):
        gymnasium.make(name, **arguments)


@each_environment
def test_a_seed_repeats_its_episode_and_those_after_it(name):
    with gymnasium.make(name, scenario=QUEUEING, optimum=False) as env:
        first, second = play(env, seed=3), play(env, seed=None)
        assert first != second
        env.reset()
        env.step(0)
        assert (play(env, seed=3), play(env, seed=None)) == (first, second)
        with pickle.loads(pickle.dumps(env.unwrapped)) as twin:
            assert play(twin, seed=3) == first


@each_environment
@pytest.mark.parametrize("mode", ["sync", "async"])
def test_each_part_of_a_vector_environment_plays_as_it_would_alone(name, mode):
    with gymnasium.make(name, scenario=QUEUEING) as env:
        expected = [play(env, seed=seed)[1]["summary"]["mean_wait"] for seed in (5, 6, 7)]
    envs = gymnasium.make_vec(name, 3, mode, scenario=QUEUEING)
    _, info = envs.reset(seed=5)
    waits = [[], [], []]
    while min(map(len, waits)) < 2:
        _, _, terminated, _, info = envs.step(info["action_mask"].argmax(axis=1))
        for index in np.flatnonzero(terminated):
            waits[index].append(info["summary"]["mean_wait"][index])
    envs.close()
    assert [each[0] for each in waits] == expected


def test_an_environment_outlives_the_thread_that_made_it_and_ends_when_it_is_dropped():
    made = []
    thread = threading.Thread(target=lambda: made.append(gymnasium.make(PLACEMENT, scenario=HORIZON)))
    thread.start()
    thread.join()
    assert play(made[0])[1]["summary"]["placed"] > 0
    made[0].reset()
    assert len(descendants()) == 2
    made.clear()
    gc.collect()
    assert descendants() == []


def test_an_exception_in_the_placing_policy_arrives_and_reset_recovers():
    class Moody(slotsim.Policy):
        def choose(self, offer):
            return offer.open_hosts[1 // (not Path("fail").exists()) - 1]

    with gymnasium.make(QUEUE, scenario=QUEUEING, policy=Moody(), optimum=False) as env:
        expected = play(env)
        Path("fail").touch()
        with pytest.raises(ZeroDivisionError):
            play(env)
        Path("fail").unlink()
        assert play(env) == expected


def footprint():
    """Of this process and the environment's own: resident pages, mappings and open files."""
    processes = [Path(f"/proc/{process}") for process in (os.getpid(), descendants()[0])]
    pages = sum(int((process / "statm").read_text().split()[1]) for process in processes)
    mappings = sum(len((process / "maps").read_text().splitlines()) for process in processes)
    return pages, mappings, sum(len(list((process / "fd").iterdir())) for process in processes)


@each_environment
def test_a_thousand_resets_leak_neither_memory_nor_processes(name):
    def reset(times):
        for count in range(times):
            if count % 20 == 0:
                play(env, seed=None)
            env.reset()
            env.step(0)
        assert len(descendants()) == 2
        return footprint()

    with gymnasium.make(name, scenario=QUEUEING, set={"jobs.count": 20}, optimum=False) as env:
        before, after = reset(50), reset(1000)
    assert (after[0] - before[0]) * os.sysconf("SC_PAGE_SIZE") < 1_000_000
    assert after[1] <= before[1] + 2 and after[2] == before[2]
