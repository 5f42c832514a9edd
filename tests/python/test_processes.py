import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import gymnasium
import pytest
from helpers import HORIZON, Balance, descendants, is_running, saved, wait_until

import slotsim

STUCK = """
import pathlib, time, gymnasium, slotsim

class Stuck(slotsim.Policy):
    def choose(self, offer):
        pathlib.Path("started").touch()
        while True:
            time.sleep(1)

def step():
    env = gymnasium.make("slotsim/Queue-v0", policy=Stuck())
    env.reset()
    env.step(0)
"""
CALLS = {
    "run": "slotsim.run('scenario.yaml')",
    "sweep": "slotsim.sweep('scenario.yaml', seeds=4, workers=2)",
    "step": "step()",
}
each_call = pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)


def start(*arguments):
    """A program that is stuck in a policy, and the processes below it."""
    Path("stuck.py").write_text(STUCK)
    saved(HORIZON | {"policies": [{"name": "python", "file": "stuck.py", "class": "Stuck"}]})
    process = subprocess.Popen(
        [sys.executable, *arguments],
        stdout=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a shell's `&` leaves it ignored
    )
    wait_until(lambda: Path("started").exists() or process.poll() is not None)
    workers = descendants(process.pid)
    assert workers
    return process, workers


@each_call
@pytest.mark.parametrize("send", [os.kill, os.killpg], ids=["notebook", "terminal"])
def test_ctrl_c_stops_it_within_a_second_and_leaves_the_interpreter_usable(call, send):
    script = f"""{STUCK}
try:
    {call}
except KeyboardInterrupt:
    print(time.monotonic(), flush=True)
    print(slotsim.run("scenario.yaml", policies=["balance"]).summary["instance"]["jobs"])
"""
    process, workers = start("-c", script)
    sent = time.monotonic()
    send(process.pid, signal.SIGINT)
    with process:
        assert float(process.stdout.readline()) - sent < 1
        assert not any(Path(f"/proc/{worker}").exists() for worker in workers)
        assert process.stdout.read() == "70\n"


def test_ctrl_c_stops_the_command():
    process, workers = start("-m", "slotsim", "run", "scenario.yaml")
    process.send_signal(signal.SIGINT)
    with process:
        assert process.wait(5) == -signal.SIGINT
    wait_until(lambda: not any(map(is_running, workers)))


@each_call
def test_no_worker_outlives_an_interpreter_that_is_killed(call, monkeypatch):
    monkeypatch.setenv("TMPDIR", os.getcwd())
    process, workers = start("-c", STUCK + call)
    with process:
        process.kill()
    wait_until(lambda: not any(map(is_running, workers)), seconds=5)


def test_a_policy_that_crashes_does_not_take_the_interpreter_down():
    class Crashing(slotsim.Policy):
        def choose(self, offer):
            os.abort()

    with pytest.raises(slotsim.RunError, match=r"policy 'Crashing' crashed \(Aborted\)"):
        slotsim.run(HORIZON, policies=[Crashing()])


def test_a_platform_on_which_simgrid_aborts_is_bad_input():
    Path("platform.xml").write_text(
        '<?xml version="1.0"?><!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd"><platform version="4.1">'
        '<zone id="z" routing="Full"><host id="a" speed="1Gf"/><host id="a" speed="1Gf"/></zone></platform>'
    )
    with pytest.raises(slotsim.InputError, match=r"platform\.xml"):
        slotsim.run(HORIZON, hosts={"file": "platform.xml"})


@pytest.mark.parametrize("victim", [0, 1], ids=["simulator", "worker"])
def test_an_environment_whose_process_is_killed_says_so_and_can_be_reset(victim):
    with gymnasium.make("slotsim/Placement-v0", scenario=HORIZON) as env:
        first, _ = env.reset(seed=1)
        process = descendants()[victim]
        os.kill(process, signal.SIGKILL)
        wait_until(lambda: not is_running(process))
        with pytest.raises(slotsim.RunError, match=r"crashed \(Killed\)"):
            for _ in range(2):
                env.step(0)
        assert (env.reset(seed=1)[0] == first).all()


def test_threads_may_run_at_the_same_time():
    def placed(seed):
        return slotsim.run(HORIZON, policies=[Balance()], set={"seed": seed}).summary["policies"][0]["value"]

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(placed, range(8))) == list(map(placed, range(8)))
