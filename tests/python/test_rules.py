import json
import random
import sys
import threading
import traceback
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import HORIZON, QUEUEING, QUICKSTART, REJECTING, SPANNING, Balance, each_scenario, program, python, saved

import slotsim

MINE = """
import slotsim

class Nth(slotsim.Policy):
    def __init__(self, position=0, greeting="1"):
        self.position = position
        print(repr(greeting))

    def choose(self, offer):
        return offer.open_hosts[self.position]

class Shortest(slotsim.Priority):
    def key(self, job, now):
        return job.estimate

class Idle(slotsim.Policy):
    pass
"""


class Calling(slotsim.Policy):
    def __init__(self, choose):
        self.function = choose

    def choose(self, offer):
        return self.function(offer)


def named(name, **options):
    Path("mine.py").write_text(MINE)
    return {"name": "python", "file": "mine.py", "class": name, **options}


def test_balance_in_python_writes_the_job_log_of_the_built_in_one():
    slotsim.run(QUICKSTART, policies=["balance", Balance()], out="out")
    assert Path("out/jobs-Balance.csv").read_bytes() == Path("out/jobs-balance.csv").read_bytes()


@each_scenario
def test_it_does_so_in_every_kind_of_scenario(scenario):
    result = slotsim.run(scenario, policies=["balance", Balance()], optimum=False)
    pd.testing.assert_frame_equal(result.jobs("Balance"), result.jobs("balance"))
    assert result.policies.loc["Balance", "placed"] > 0


def test_high_degree_in_python_reads_the_same_offers():
    def choose(offer):
        hosts = offer.hosts
        return offer.open_hosts[(hosts.offers / hosts.slots)[offer.open_hosts].argmax()]

    result = slotsim.run(HORIZON, policies=["high-degree", Calling(choose)])
    pd.testing.assert_frame_equal(result.jobs("Calling"), result.jobs("high-degree"))


class Bookkeeper(Balance):
    """Holds the views against its own sums of what it is told."""

    def start(self, briefing):
        self.hosts = briefing.hosts
        self.used = np.zeros(len(self.hosts), int)
        self.memory = np.zeros(len(self.hosts))
        self.parts = {}
        self.classes = set()

    def decided(self, offer, host):
        self.check()
        if host is not None:
            assert set(offer.open_hosts) <= set(offer.eligible_hosts)
            assert offer.exclusive == (offer.job_class == "alone")
            assert (offer.job_slots, offer.job_nodes) in {(1, 1), (8, 2), (11, 0), (2, 1)}
            part = (8, 64) if offer.exclusive else (offer.slots, offer.resources["memory"])
            self.parts[offer.job, host] = (*part, offer.now)
            self.used[host] += part[0]
            self.memory[host] += part[1]

    def ended(self, end):
        slots, memory, start = self.parts.pop((end.job, end.host))
        self.used[end.host] -= slots
        self.memory[end.host] -= memory
        self.classes.add(end.job_class)
        assert end.completed and end.run_time == pytest.approx(end.now - start)
        self.check()

    def check(self):
        assert list(self.hosts.used_slots) == list(self.used)
        assert list(self.hosts.free_slots) == list(self.hosts.slots - self.used)
        assert list(self.hosts.free("memory")) == list(self.hosts.capacity("memory") - self.memory)
        assert self.hosts.free_shares(0, "gpu").sum() == self.hosts.free("gpu")[0]


def test_the_views_follow_every_start_and_end():
    policy = Bookkeeper()
    after = slotsim.run(SPANNING, policies=[policy], optimum=False).after(policy)
    assert after.classes == {"serve", "train", "mpi", "alone"}
    assert after.parts == {}
    assert vars(policy) == {}


@pytest.mark.parametrize("array", ["open_hosts", "eligible_hosts", "hosts.free_slots", "hosts.offers", "hosts.weight"])
def test_the_views_are_read_only(array):
    with pytest.raises(ValueError, match="read-only"):
        slotsim.run(HORIZON, policies=[Calling(lambda offer: exec(f"offer.{array}[0] = 0", {"offer": offer}))])


def test_a_policy_may_name_the_device():
    class Last(Balance):
        def choose_device(self, offer, host, resource, open_devices):
            return open_devices[-1]

    jobs = pd.DataFrame({"arrival": [0], "duration": [1], "resources.gpu": [0.5]})
    result = slotsim.run(SPANNING, jobs=jobs, policies=[Balance(), Last()])
    assert [result.jobs(label)["devices.gpu"][0] for label in ("Balance", "Last")] == ["0", "1"]


def test_none_turns_a_job_away():
    odd = Calling(lambda offer: offer.open_hosts[0] if offer.job % 2 else None)
    log = slotsim.run(HORIZON, jobs={"source": "generate", "count": 10}, policies=[odd]).jobs("Calling")
    assert list(log["final_state"] == "REJECTED") == [True, False] * 5


def test_what_a_policy_is_told_of_the_future_is_listed():
    class Curious(Balance):
        def start(self, briefing):
            self.told = briefing.k(), briefing.d(), briefing.demand().sum(), briefing.hosts.names[0]

    class Late(Balance):
        def start(self, briefing):
            self.briefing = briefing

        def ended(self, end):
            self.jobs = self.briefing.job_mix()[1]

    curious, late = Curious(), Late()
    result = slotsim.run(QUICKSTART, policies=[Balance(), curious])
    assert list(result.policies["knows"]) == [[], ["k", "d", "demand"]]
    assert result.after(curious).told == (2, 2, 2 * 5120, result.hosts["name"][0])
    result = slotsim.run(REJECTING, policies=[late], optimum=False)
    assert (result.policies["knows"].iloc[0], result.after(late).jobs) == (["job_mix", "job_count"], 120)


def test_the_guard_holds_a_python_policy_to_the_guarantee():
    guarded = [{"name": "guarded", "policy": Calling(lambda offer: offer.open_hosts[0]), "label": "ours"}]
    result = slotsim.run(QUICKSTART, policies=[*guarded, {"name": "guarded", "policy": "first-fit"}])
    pd.testing.assert_frame_equal(result.jobs("ours"), result.jobs("guarded"))
    ours = result.policies.loc["ours"]
    assert ours["guard_overrides"] > 0 and ours["ratio"] >= ours["paper_guarantee"] > 0.9


def test_every_run_of_a_sweep_starts_from_the_object_as_it_was_passed():
    class FirstTen(slotsim.Policy):
        label = "ten"
        seen = 0

        def choose(self, offer):
            self.seen += 1
            return offer.open_hosts[0] if self.seen <= 10 else None

    runs = slotsim.sweep(HORIZON, policies=["balance", Balance(), FirstTen()], seeds=4, workers=2).runs
    placed = runs.pivot(index="seed", columns="policy", values="placed")
    assert list(placed["ten"]) == [10] * 4
    assert list(placed["Balance"]) == list(placed["balance"])


def test_a_sweep_never_reuses_the_runs_of_an_object_or_of_an_edited_file():
    def placed(policy):
        return list(slotsim.sweep(HORIZON, policies=[policy], seeds=2, out="out", quiet=True).runs["placed"])

    assert placed(Calling(lambda offer: offer.open_hosts[0])) != [0, 0]
    assert placed(Calling(lambda offer: None)) == [0, 0]
    policy = named("Nth")
    assert placed(policy) != [0, 0]
    Path("mine.py").write_text(MINE.replace("offer.open_hosts[self.position]", "None"))
    assert placed(policy) == [0, 0]


def test_a_run_repeats_with_the_shared_random_generators():
    policy = Calling(lambda offer: random.choice(np.random.permutation(offer.open_hosts).tolist()))
    scenario = HORIZON | {"jobs": {"source": "generate", "count": 40}, "policies": [policy]}
    first, again, other = (list(slotsim.run(scenario | {"seed": seed}).jobs("Calling")["host"]) for seed in (1, 1, 2))
    assert first == again != other


def test_explain_shows_the_scores():
    class Scored(Balance):
        def score(self, offer, host):
            return 4242

    assert "4242" in slotsim.run(HORIZON, policies=[Scored()], explain=0).text.replace(",", "")


def test_a_scenario_names_a_class_and_its_options(capsys):
    result = slotsim.run(saved(HORIZON | {"policies": [named("Nth", position=-1, greeting=7)]}))
    last = slotsim.run(HORIZON, policies=[Calling(lambda offer: offer.open_hosts[-1])])
    pd.testing.assert_frame_equal(result.jobs("Nth"), last.jobs("Calling"))
    options = {"file": "mine.py", "class": "Nth", "position": -1, "greeting": "7"}
    assert result.summary["policies"][0]["options"] == options
    assert capsys.readouterr().out == "'7'\n"
    assert sorted(file.name for file in Path().iterdir()) == ["mine.py", "scenario.yaml"]
    runs = slotsim.sweep("scenario.yaml", vary={"policies.Nth.position": [0, -1]}, seeds=1).runs
    assert runs["value"][1] == result.policies["value"].iloc[0] != runs["value"][0]


def test_only_the_command_of_the_package_runs_such_a_scenario():
    saved(HORIZON | {"policies": [named("Nth")]})
    ran = python("-m", "slotsim", "run", "scenario.yaml", "--json")
    assert json.loads(ran.stdout) == slotsim.run("scenario.yaml").summary
    assert ran.stderr == "'1'\n"
    refused = program("run", "scenario.yaml")
    assert refused.returncode == 2 and "python -m slotsim" in refused.stderr
    Path("mine.py").write_text(MINE.replace("self.position]", "99]"))
    failed = python("-m", "slotsim", "run", "scenario.yaml")
    assert failed.returncode == 1 and 'mine.py", line 10, in choose' in failed.stderr


@pytest.mark.parametrize(
    ("name", "options", "text", "message"),
    [
        ("Nht", {}, MINE, "has no class 'Nht'; it has Nth, Idle"),
        ("Shortest", {}, MINE, "derives from slotsim.Policy"),
        ("Idle", {}, MINE, "needs the method 'choose'"),
        ("Nth", {"positon": 1}, MINE, "did you mean 'position'"),
        ("Nth", {}, MINE.replace("position=0", "position"), "missing a required argument: 'position'"),
        ("Nth", {}, "def", "cannot import .*SyntaxError"),
        ("Nth", {}, MINE + "slotsim.run('scenario.yaml')", "__main__"),
    ],
    ids=range(7),
)
def test_a_class_that_cannot_be_used_is_bad_input(name, options, text, message):
    saved(HORIZON | {"policies": [named(name, **options)]})
    Path("mine.py").write_text(text)
    with pytest.raises(slotsim.InputError, match=rf"(?s)scenario.yaml:1:\d+: .*{message}"):
        slotsim.run("scenario.yaml")


class Wfp3(slotsim.Priority):
    def key(self, job, now):
        return -(((now - job.arrival) / job.estimate) ** 3) * job.slots


def test_priorities_in_python_order_the_queue_like_the_built_in_ones():
    named("Shortest")
    priorities = {"a": "shortest", "b": {"python": "mine.py", "class": "Shortest"}, "c": "wfp3", "d": Wfp3()}
    policies = [{"name": "balance", "label": key, "queue": {"priority": each}} for key, each in priorities.items()]
    result = slotsim.run(QUEUEING, policies=policies, optimum=False)
    starts = {label: list(result.jobs(label)["starting_time"]) for label in priorities}
    assert starts["a"] == starts["b"] != starts["c"] == starts["d"]
    assert result.policies.loc["d", "knows"] == result.policies.loc["c", "knows"] != []
    runs = slotsim.sweep(QUEUEING, vary={"queue.priority": ["wfp3", Wfp3()]}, seeds=1, optimum=False).runs
    assert list(runs["mean_wait"]) == pytest.approx([result.policies.loc["c", "mean_wait"]] * 2)


def test_a_waiting_job_has_its_columns():
    class Printing(slotsim.Priority):
        changes_with_time = False

        def key(self, job, now):
            assert (job.user, job.account, job.job_class, job.nodes) == ("ann", "lab", "big", 1)
            return -job.priority - job.resource("gpu")

    jobs = pd.DataFrame({"arrival": [0, 1, 2], "duration": 10, "slots": 2, "priority": [0, 1, 5]})
    jobs = jobs.assign(user="ann", account="lab", **{"class": "big"})
    result = slotsim.run(QUEUEING, jobs=jobs, hosts=[{"name": "a", "slots": 2}], set={"queue.priority": Printing()})
    assert list(result.jobs("balance")["starting_time"]) == [0, 20, 10]


class OwnError(Exception):
    def __init__(self, job, cause):
        super().__init__(f"job {job}: {cause}")


def stumble(offer):
    try:
        return {}[offer.job]
    except KeyError as error:
        raise OwnError(offer.job, "unknown") from error


@pytest.mark.parametrize("study", [slotsim.run, slotsim.sweep])
def test_an_exception_in_a_policy_arrives_with_its_own_traceback(study):
    with pytest.raises(OwnError, match="job 0: unknown") as caught:
        study(HORIZON | {"sweep": {"seeds": 4}}, policies=["balance", {"name": "guarded", "policy": Calling(stumble)}])
    frames = traceback.extract_tb(caught.tb)
    assert [frame.name for frame in frames[-2:]] == ["choose", "stumble"]
    assert frames[-1].line == 'raise OwnError(offer.job, "unknown") from error'
    assert isinstance(caught.value.__cause__, KeyError)


@pytest.mark.parametrize("method", ["start", "decided", "ended", "key"])
def test_so_does_one_in_any_other_method(method):
    def fail(*_):
        return 1 / 0

    policy, priority = type("Failing", (Balance,), {method: fail})(), type("Failing", (Wfp3,), {method: fail})()
    with pytest.raises(ZeroDivisionError) as caught:
        slotsim.run(QUEUEING, policies=[policy], set={"queue.priority": priority})
    assert traceback.extract_tb(caught.tb)[-1].name == "fail"


def test_an_exception_that_cannot_be_passed_on_arrives_as_text():
    class LocalError(Exception):
        pass

    def fail(offer):
        raise LocalError(threading.Lock())

    with pytest.raises(slotsim.RunError, match=r"(?s)in fail\n.*LocalError"):
        slotsim.run(HORIZON, policies=[Calling(fail)])
    with pytest.raises(slotsim.RunError, match="SystemExit: 3"):
        slotsim.run(HORIZON, policies=[Calling(lambda offer: sys.exit(3))])


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        (0, "host '.*', which is (not eligible|too full).*offer.open_hosts or None"),
        *((choice, f"chose {choice!r} for job 0") for choice in (9, -1, 2**70, 2**32 - 1, 1.0, "small", True)),
    ],
)
def test_a_host_that_cannot_take_the_job_ends_the_run_and_leaves_earlier_results(choice, message):
    slotsim.run(HORIZON, out="out")
    before = {file.name: file.read_bytes() for file in Path("out").iterdir()}
    with pytest.raises(slotsim.RunError, match=f"policy 'Calling' failed: .*{message}"):
        slotsim.run(HORIZON, policies=[Calling(lambda offer: choice)], out="out")
    assert {file.name: file.read_bytes() for file in Path("out").iterdir() if file.is_file()} == before


def test_in_a_sweep_such_a_choice_loses_only_its_own_rows():
    wrong = Calling(lambda offer: 99)
    with pytest.warns(RuntimeWarning, match="2 of the sweep's runs failed.*chose 99"):
        runs = slotsim.sweep(HORIZON, policies=["balance", wrong], seeds=2).runs
    assert list(runs.dropna(subset="placed")["policy"]) == ["balance"] * 2
    with pytest.raises(slotsim.RunError, match="chose 99"):
        slotsim.sweep(HORIZON, policies=[wrong], seeds=2)


@pytest.mark.parametrize(("key", "message"), [(None, "not a number"), (float("nan"), "NaN|not a number")])
def test_a_key_must_be_a_number(key, message):
    priority = type("Broken", (slotsim.Priority,), {"key": lambda *_: key})
    with pytest.raises(slotsim.RunError, match=message):
        slotsim.run(QUEUEING, set={"queue.priority": priority})


def test_what_a_policy_prints_arrives_even_if_it_then_fails(capsys):
    def choose(offer):
        print("x" * 100_000, offer.job, end="!")
        raise ValueError

    with pytest.raises(ValueError):
        slotsim.run(HORIZON, policies=[Calling(choose)])
    assert capsys.readouterr().out == "x" * 100_000 + " 0!"
