"""The commands `run`, `sweep` and `plan`, as functions."""

from __future__ import annotations

import contextlib
import os
import sys
import tempfile
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from slotsim import _classes, _native
from slotsim._child import Child, Line, memory_file
from slotsim._request import PathLike, Request, Scenario
from slotsim.errors import InputError, RunError
from slotsim.results import PlanResult, RunResult, SweepResult
from slotsim.rules import Policy

if TYPE_CHECKING:
    import pandas as pd

    Table = pd.DataFrame | Mapping[str, Any] | Sequence[Any]

PolicyEntry = str | Policy | type[Policy] | Mapping[str, Any]


def run(
    scenario: Scenario,
    *,
    policies: Iterable[PolicyEntry] | None = None,
    jobs: Table | None = None,
    hosts: Table | None = None,
    set: Mapping[str, Any] | None = None,
    out: PathLike | None = None,
    optimum: bool = True,
    job_log: bool = True,
    offline_log: bool = False,
    explain: str | int | None = None,
    quiet: bool = False,
) -> RunResult:
    """Runs every policy, and the offline optimum, on the same hosts and jobs.

    Args:
        scenario: A YAML file, or a dict with the same keys.
        policies: Replaces the scenario's. An entry is a name, a `Policy`, or a dict as in a scenario.
        jobs: Replaces the scenario's. A DataFrame has the columns of a CSV job log.
        hosts: Replaces the scenario's. A DataFrame has the columns of a CSV host file.
        set: Changes the scenario as `--set` does, as in `{"jobs.rate": 2}`. None removes a key.
        out: A folder for the result files. Without it, none is left behind.
        optimum: False leaves out the offline optimum.
        job_log: False leaves out the job logs.
        offline_log: True also keeps the best offline schedule.
        explain: A job's id. The result's `text` then shows what each policy did with it.
        quiet: True prints no warnings or progress.

    Raises:
        InputError: For bad input, with the command's message.
        RunError: For a failure while running. An exception in a policy is raised as itself.
    """
    flags = {"no-optimum": not optimum, "no-job-log": not job_log, "offline-log": bool(offline_log), "explain": explain}
    changes = {"policies": policies, "jobs": jobs, "hosts": hosts}
    with _command("run", scenario, changes, set, flags, out, quiet) as done:
        return RunResult(done.folder, done.text, done.states)


def sweep(
    scenario: Scenario,
    *,
    vary: Mapping[str, Iterable[Any]] | None = None,
    seeds: int | None = None,
    policies: Iterable[PolicyEntry] | None = None,
    jobs: Table | None = None,
    hosts: Table | None = None,
    set: Mapping[str, Any] | None = None,
    out: PathLike | None = None,
    optimum: bool = True,
    workers: int | None = None,
    quiet: bool = False,
) -> SweepResult:
    """Compares the policies over a grid of settings and seeds.

    An exception in a policy stops the sweep. Runs that fail in another way give a warning, unless all do.

    Args:
        vary: Replaces `sweep.vary`: the values of each path, as in `{"jobs.rate": [1, 2]}`.
        seeds: Replaces `sweep.seeds`: the number of runs of each setting.
        workers: Runs at a time. The default is one for each core.

    The other arguments are those of `run`.
    """
    changes = {"policies": policies, "jobs": jobs, "hosts": hosts, "sweep.vary": vary, "sweep.seeds": seeds}
    with _command("sweep", scenario, changes, set, {"no-optimum": not optimum, "workers": workers}, out, quiet) as done:
        result = SweepResult(done.folder, done.text)
    if failed := result.summary["failed_runs"]:
        message = f"{failed} of the sweep's runs failed; the first: {result.summary['failures'][0]['error']}"
        if result.runs.empty:
            raise RunError(message)
        warnings.warn(message, RuntimeWarning, stacklevel=2)
    return result


def plan(
    scenario: Scenario,
    *,
    vary: str | Iterable[str] | Mapping[str, Sequence[Any]] | None = None,
    range: Sequence[Any] | None = None,
    target: Mapping[str, Any] | Iterable[Mapping[str, Any]] | None = None,
    seeds: int | None = None,
    policies: Iterable[PolicyEntry] | None = None,
    jobs: Table | None = None,
    hosts: Table | None = None,
    set: Mapping[str, Any] | None = None,
    out: PathLike | None = None,
    optimum: bool = True,
    workers: int | None = None,
    quiet: bool = False,
) -> PlanResult:
    """Finds, for each policy, the least capacity that meets a target. That there is none is a result, and no error.

    Args:
        vary: Replaces `plan.vary`, such as `"hosts.gpu.count"`.
        range: Replaces `plan.range`: the least and the most.
        target: Replaces `plan.target`, such as `{"rejection_rate": 0.01}`.
        seeds: Replaces `plan.seeds`: the number of runs at each size.

    The other arguments are those of `run` and `sweep`.
    """
    question = {"plan.vary": vary, "plan.range": range, "plan.target": target, "plan.seeds": seeds}
    changes = {"policies": policies, "jobs": jobs, "hosts": hosts} | question
    with _command("plan", scenario, changes, set, {"no-optimum": not optimum, "workers": workers}, out, quiet) as done:
        return PlanResult(done.folder, done.text)


@dataclass
class _Finished:
    folder: Path
    text: str = ""
    states: list[tuple[Any, dict[str, bytes]]] = field(default_factory=list)


@contextlib.contextmanager
def _command(
    name: str,
    scenario: Scenario,
    changes: Mapping[str, Any],
    assignments: Mapping[str, Any] | None,
    flags: Mapping[str, Any],
    out: PathLike | None,
    quiet: bool,
) -> Iterator[_Finished]:
    """Runs the command. Its folder lasts as long as the context."""
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="slotsim-")) if out is None else out)
        new_folders = [each for each in (folder / "inputs", folder) if not os.path.lexists(each)]
        request = Request(scenario, changes, assignments, folder / "inputs")
        words = [name, f"--out={folder}", *(f"--set={each}" for each in request.assignments)]
        for flag, value in flags.items():
            if value is not None and value is not False:
                words.append(f"--{flag}" if value is True else f"--{flag}={value}")
        try:
            done = _call([*words, "--", request.file], request, folder, quiet)
        except InputError as error:
            for file in request.written:
                file.unlink(missing_ok=True)
            for each in new_folders:
                with contextlib.suppress(OSError):
                    each.rmdir()
            raise InputError(request.in_callers_terms(str(error))) from None
        done.text = done.text.replace(f"Results are in {folder}\n", "") if out is None else done.text
        done.text = done.text.rstrip()
        yield done


def _call(words: list[str], request: Request, folder: Path, quiet: bool) -> _Finished:
    shows_progress = not quiet and sys.stderr is sys.__stderr__ and os.isatty(2)

    with memory_file() as printed, memory_file() as told:

        def task(line: Line) -> None:
            os.dup2(printed.fileno(), 1)
            if not shows_progress:
                os.dup2(told.fileno(), 2)
            _classes.keeps_states = words[0] == "run"
            code, message = _native.call_program([os.fsencode(word) for word in words], [], request.source())
            line.send("done", code, _classes.in_python_terms(message))

        states = {}
        child = Child(task)
        try:
            while (message := child.receive())[0] == "state":
                states[message[1]] = message[2]
        finally:
            child.stop()
        printed.seek(0)
        told.seek(0)
        text, remarks = printed.read().decode(errors="replace"), told.read().decode(errors="replace")

    _, code, error = message
    if code == 1 and not text:
        raise RunError(error or remarks.rstrip())
    if remarks and not quiet:
        print(request.in_callers_terms(remarks), end="", file=sys.stderr)
    if code == 2:
        raise InputError(error)
    return _Finished(folder, text, [(each, states[file]) for file, each in request.objects.items() if file in states])
