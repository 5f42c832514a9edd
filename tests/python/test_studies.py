import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import HORIZON, QUICKSTART, REJECTING, SPANNING, Balance, program, python, saved

import slotsim

JOBS = pd.DataFrame({"id": ["a", "=b", "NA"], "arrival": [0, 1, 2.5], "duration": [10, 10, 10], "slots": [2, 2, 1]})
HOSTS = pd.DataFrame({"name": ["one", "two"], "slots": [2, 2]})


def test_run_gives_the_summary_of_the_command():
    expected = json.loads(program("run", QUICKSTART, "--set", "seed=5", "--json").stdout)
    assert slotsim.run(QUICKSTART, set={"seed": 5}).summary == expected


def test_out_gets_the_files_of_the_command():
    printed = program("run", saved(SPANNING), "--out", "command", "--offline-log").stdout
    result = slotsim.run("scenario.yaml", out="package", offline_log=True)
    expected = {file.name: file.read_bytes() for file in Path("command").iterdir()}
    assert {file.name: file.read_bytes() for file in Path("package").iterdir()} == expected
    assert str(result) == printed.replace("in command", "in package").rstrip()
    assert len(result.offline_jobs()) == 120
    assert set(result.resources["resource"]) == {"slots", "memory", "gpu"}


def test_nothing_is_written_without_out():
    result = slotsim.run(REJECTING, jobs=JOBS, hosts=HOSTS, policies=[Balance()])
    slotsim.sweep(HORIZON, seeds=2)
    assert list(Path().iterdir()) == []
    assert "Results are in" not in result.text


def test_a_dict_is_read_like_its_file():
    assert slotsim.run(SPANNING).summary == slotsim.run(saved(SPANNING)).summary


def test_paths_are_relative_to_the_file_or_else_to_the_working_folder():
    Path("site").mkdir()
    JOBS.to_csv("site/jobs.csv", index=False)
    from_file = slotsim.run(saved(REJECTING | {"jobs": {"source": "trace", "file": "jobs.csv"}}, "site/scenario.yaml"))
    from_dict = slotsim.run(REJECTING | {"jobs": {"source": "trace", "file": "site/jobs.csv"}})
    assert from_file.summary["instance"]["jobs"] == from_dict.summary["instance"]["jobs"] == 3


def test_jobs_and_hosts_may_be_dataframes():
    result = slotsim.run(REJECTING, jobs=JOBS, hosts=HOSTS, policies=["first-fit"])
    log = result.jobs("first-fit")
    assert list(log["job_id"]) == ["a", "=b", "NA"]
    assert list(log["host"].fillna("")) == ["one", "two", ""]
    assert list(log["finish_time"][:2]) == [10, 11]
    assert result.policies.loc["first-fit", ["placed", "value", "optimum.lower"]].tolist() == [2, 40, 40]
    assert list(result.hosts["name"]) == ["one", "two"]
    inside = REJECTING | {"jobs": JOBS, "hosts": HOSTS, "policies": ["first-fit"]}
    assert slotsim.run(inside).summary == result.summary


def test_a_dataframe_may_have_dates_durations_lists_gaps_and_an_index():
    jobs = pd.DataFrame(
        {
            "submitted": pd.to_datetime(["2026-03-01 08:00:00.0", "2026-03-01 08:00:30.5", "2026-03-01 08:01:00.0"]),
            "duration": pd.to_timedelta(["2min", "1h", "1s"]),
            "slots": [2, 1, np.nan],
            "hosts": [["two"], ["one", "two"], None],
        },
        index=pd.Index([7, 8, 9], name="id"),
    )
    trace = {"source": "trace", "file": jobs, "columns": {"arrival": "submitted"}}
    log = slotsim.run(REJECTING, jobs=trace, hosts=HOSTS, quiet=True).jobs("balance")
    columns = ["job_id", "submission_time", "execution_time", "host"]
    assert log[columns][:2].to_numpy().tolist() == [[7, 0, 120, "two"], [8, 30.5, 3600, "one"]]


def test_the_scenario_in_out_reproduces_a_run_from_dataframes():
    result = slotsim.run(REJECTING, jobs=JOBS, hosts=HOSTS, out="out")
    assert json.loads(program("run", "out/scenario.yaml", "--json").stdout) == result.summary


def test_a_bad_cell_is_named_by_its_row():
    jobs = JOBS.assign(duration=[10, "soon", 10]).set_axis([20, 21, 22])
    with pytest.raises(slotsim.InputError, match=r"the DataFrame of jobs, row 21: .*soon"):
        slotsim.run(REJECTING, jobs=jobs, out="out")
    assert list(Path().iterdir()) == []


@pytest.mark.parametrize("assignment", ["hosts.small.count=-1", "hosts.smal.count=1", "capacty=horizon"])
def test_bad_input_raises_the_message_of_the_command(assignment):
    refused = program("run", saved(HORIZON), "--set", assignment)
    with pytest.raises(ValueError) as caught:
        slotsim.run("scenario.yaml", set=dict([assignment.split("=")]))
    assert caught.type is slotsim.InputError
    assert (refused.returncode, refused.stderr) == (2, f"{caught.value}\n")


@pytest.mark.parametrize(
    ("scenario", "arguments", "message"),
    [
        ("missing.yaml", {}, "missing.yaml"),
        (3, {}, "a file's path or a dict"),
        ({}, {}, "capacity"),
        (HORIZON, {"policies": ["balanse"]}, "did you mean 'balance'"),
        (HORIZON, {"policies": [len]}, "derive its class from slotsim.Policy"),
        (HORIZON, {"policies": [Balance(), Balance()]}, "two policies go by 'Balance'"),
        (HORIZON, {"set": ["seed=1"]}, "'set' must be a dict"),
        (HORIZON, {"out": "/dev/null/out"}, "cannot write"),
    ],
)
def test_a_wrong_argument_is_named(scenario, arguments, message):
    with pytest.raises(slotsim.InputError, match=message):
        slotsim.run(scenario, **arguments)


def test_a_result_says_what_it_lacks():
    result = slotsim.run(HORIZON, job_log=False, optimum=False)
    assert result.summary["policies"][0]["optimum"] is None
    with pytest.raises(slotsim.InputError, match="job_log=False"):
        result.jobs("balance")
    with pytest.raises(slotsim.InputError, match="there are balance"):
        result.jobs("random")


def test_warnings_go_to_standard_error_unless_quiet(capsys):
    scenario = REJECTING | {"when_full": "reject", "queue": {"order": "easy"}}
    slotsim.run(scenario, quiet=True)
    assert capsys.readouterr() == ("", "")
    slotsim.run(scenario)
    assert "'queue' has no effect" in capsys.readouterr().err


def test_a_result_shows_its_report_in_a_notebook_and_can_be_pickled():
    result = pickle.loads(pickle.dumps(slotsim.run(HORIZON, out="out")))
    assert result.html == Path("out/report.html").read_text()
    frame = result._repr_html_()
    assert frame.startswith("<iframe") and "&lt;script" in frame and "<script" not in frame
    assert len(result.jobs("balance")) == 70


def test_a_sweep_has_the_runs_of_the_command():
    saved(HORIZON | {"sweep": {"vary": {"jobs.count": [40, 80]}, "seeds": 3}})
    program("sweep", "scenario.yaml", "--out", "out")
    result = slotsim.sweep(HORIZON, vary={"jobs.count": np.array([40, 80])}, seeds=3)
    pd.testing.assert_frame_equal(result.runs, pd.read_csv("out/runs.csv"))
    assert list(result.policies["jobs.count"]) == [40, 80]
    assert result.summary == json.loads(Path("out/summary.json").read_text())


def test_a_plan_finds_the_hosts_that_the_jobs_need():
    scenario = {"capacity": "horizon", "hosts": [{"name": "node", "count": 1, "slots": 4}]}
    question = {"vary": "hosts.node.count", "target": {"rejection_rate": 0}, "seeds": 2, "policies": [Balance()]}
    jobs = {"source": "generate", "count": 30}
    result = slotsim.plan(scenario, jobs=jobs, range=(1, 20), **question)
    assert result.policies.loc["Balance", "needed"] == 8
    assert set(result.trials["policy"]) == {"Balance", "(offline)"}
    assert slotsim.plan(scenario, jobs=jobs, range=(1, 5), **question).summary["policies"][0]["needed"] is None


@pytest.mark.parametrize("arguments", [["run", QUICKSTART], ["--version"], ["example", "quickstart"], ["rum"]])
def test_the_command_of_the_package_is_the_program(arguments):
    ours, expected = python("-m", "slotsim", *arguments), program(*arguments)
    assert (ours.returncode, ours.stdout, ours.stderr) == (expected.returncode, expected.stdout, expected.stderr)
