import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import QUEUEING, QUICKSTART, ROOT, program, python

import slotsim
from slotsim import _native


def test_evalys_loads_and_draws_a_job_log(monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "Agg")
    monkeypatch.setenv("MPLCONFIGDIR", os.getcwd())
    from evalys.jobset import JobSet
    from evalys.visu.gantt import plot_gantt
    from matplotlib import pyplot

    result = slotsim.run(QUEUEING, out="out", optimum=False)
    jobs = JobSet.from_csv("out/jobs-balance.csv")
    assert list(jobs.df["proc_alloc"]) == list(result.jobs("balance")["requested_number_of_resources"])
    assert jobs.df["waiting_time"].mean() == pytest.approx(result.policies.loc["balance", "mean_wait"])
    plot_gantt(jobs)
    assert len(pyplot.gca().patches) >= 120
    pyplot.savefig("gantt.png")
    assert Path("gantt.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.skipif("SLOTSIM_WHEEL" not in os.environ, reason="./dev test builds the wheel")
def test_the_wheel_installs_into_a_fresh_environment_and_runs_the_quickstart():
    def output(*command):
        environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
        return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, env=environment).stdout

    assert ROOT not in Path.cwd().parents
    output(sys.executable, "-m", "venv", "--without-pip", "fresh")
    pip = [sys.executable, "-m", "pip", "--python", "fresh/bin/python"]
    output(*pip, "install", "--no-compile", "-c", ROOT / "scripts/python-tools.txt", os.environ["SLOTSIM_WHEEL"])
    Path("quickstart.yaml").write_text(output("fresh/bin/slotsim", "example", "quickstart"))
    expected = json.loads(program("run", QUICKSTART, "--json").stdout)
    assert json.loads(output("fresh/bin/slotsim", "run", "quickstart.yaml", "--json")) == expected
    script = "import slotsim; print(*slotsim.run('quickstart.yaml').policies['placed'])"
    assert output("fresh/bin/python", "-c", script).split() == [str(each["placed"]) for each in expected["policies"]]


def test_the_stub_has_the_names_of_the_module():
    stub = Path(_native.__file__).with_name("_native.pyi").read_text()
    described, owner = set(), ""
    for indent, kind, name in re.findall(r"^( *)(class |def |)(\w+)[(:]", stub, re.MULTILINE):
        owner = name if not indent else owner
        if (kind or not indent) and not name.startswith("__"):
            described.add(f"{owner}.{name}" if indent else name)
    found = {name for name in vars(_native) if not name.startswith("__")}
    for name in [name for name in found if isinstance(getattr(_native, name), type)]:
        found |= {f"{name}.{member}" for member in vars(getattr(_native, name)) if not member.startswith("__")}
    assert described == found


def test_the_example_learns_to_beat_random_and_balance():
    finished = python(ROOT / "examples/learn_placement.py", "2")
    ratios = {label: float(ratio) for label, ratio in re.findall(r"(\w+) +([\d.]+) ±", finished.stdout)}
    assert ratios["random"] < ratios["balance"] < ratios["Learned"] <= 1, finished.stderr


@pytest.mark.parametrize("page", ["docs/python.md", "README.md"])
def test_the_python_of_the_manual_runs_and_prints_what_it_shows(page, capsys):
    """A block marked `output` is printed by the one before it. A block after "as `NAME`:" is saved."""
    Path("scenarios").symlink_to(ROOT / "scenarios")
    names = {"__name__": "__main__"}
    for lead, language, code in re.findall(r"([^\n]*)\n\n```(\w+)\n(.*?)```", (ROOT / page).read_text(), re.DOTALL):
        if name := re.search(r"as `([^`]+)`:$", lead):
            Path(name[1]).write_text(code)
        elif language == "python":
            capsys.readouterr()
            exec(code, names)
        elif language == "output":
            assert code in capsys.readouterr().out
    names.clear()
