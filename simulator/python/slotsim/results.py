"""What `run`, `sweep` and `plan` return: the command's result files, as dicts and DataFrames."""

from __future__ import annotations

import contextlib
import copy
import html
import io
import json
import mmap
import pickle
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from slotsim import _native
from slotsim.errors import InputError
from slotsim.rules import Policy

if TYPE_CHECKING:
    import pandas as pd

AnyPolicy = TypeVar("AnyPolicy", bound=Policy)


def _content_of(file: Path) -> bytes | mmap.mmap:
    """A large file is mapped, which keeps it readable after it is removed or replaced, and costs no memory."""
    if file.stat().st_size < 16 << 20:
        return file.read_bytes()
    with file.open("rb") as stream:
        return mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ)


class Result:
    """In a notebook it shows its report, and printed it shows the command's table."""

    summary: dict[str, Any]
    """summary.json."""
    text: str
    """What the command prints."""

    _NAMES: tuple[str, ...] = ()

    def __init__(self, folder: Path, text: str) -> None:
        self.summary = json.loads((folder / "summary.json").read_bytes())
        self.text = text
        self._files = {
            name: _content_of(folder / name) for name in ("report.html", *self._names()) if (folder / name).is_file()
        }

    @property
    def html(self) -> str:
        """report.html."""
        return self._files["report.html"][:].decode(errors="replace")

    def __repr__(self) -> str:
        return self.text

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_files": {name: content[:] for name, content in self._files.items()}}

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles and scripts apart from the notebook's.
        return (
            f'<iframe sandbox="allow-scripts allow-downloads" srcdoc="{html.escape(self.html)}" title="slotsim report"'
            ' style="width: 100%; height: 800px; border: 0"></iframe>'
        )

    def _names(self) -> Iterable[str]:
        return self._NAMES

    def _table(self, name: str, text_columns: tuple[str, ...], why_missing: str = "") -> pd.DataFrame:
        import pandas as pd

        if name not in self._files:
            raise InputError(f"these results have no {name}: {why_missing}")
        content = self._files[name][:]
        header = content[: content.find(b"\n")].decode(errors="replace").split(",")
        texts = [column for column in header if column in text_columns or column.startswith("devices.")]
        table = pd.read_csv(
            io.BytesIO(content),
            dtype=dict.fromkeys(texts, str),
            keep_default_na=False,
            na_values=[""],
            low_memory=False,
            encoding_errors="replace",
        )
        if b"'" in content:  # the files guard text that a spreadsheet would take for a formula
            table = table.replace(r"^'(?='*[-=+@\t\r])", "", regex=True)
        return table

    def _by_label(self) -> pd.DataFrame:
        import pandas as pd

        table = pd.json_normalize(self.summary["policies"])
        return table.set_axis(list(table["label"]))


class RunResult(Result):
    """The results of `slotsim.run`."""

    _NAMES = ("timeline.csv", "hosts.csv", "resources.csv", "offline-jobs.csv")

    def __init__(self, folder: Path, text: str, states: list[tuple[Any, dict[str, bytes]]]) -> None:
        super().__init__(folder, text)
        self._states = states

    @cached_property
    def policies(self) -> pd.DataFrame:
        """A row for each label, with the fields of summary.json. A nested one is named as in `optimum.upper`."""
        return self._by_label()

    @cached_property
    def timeline(self) -> pd.DataFrame:
        """timeline.csv."""
        return self._table("timeline.csv", ("policy",))

    @cached_property
    def hosts(self) -> pd.DataFrame:
        """hosts.csv. A row's position is the host's number."""
        return self._table("hosts.csv", ("name", "group"))

    @property
    def resources(self) -> pd.DataFrame:
        """resources.csv."""
        return self._table("resources.csv", ("policy", "resource"), "the scenario declares no resources")

    def jobs(self, label: str) -> pd.DataFrame:
        """The job log of the policy with this label, in Batsim's columns."""
        labels = [policy["label"] for policy in self.summary["policies"]]
        if label not in labels:
            raise InputError(f"no policy has the label {label!r}; there are {', '.join(labels)}")
        return self._table(_native.job_log_name(label), ("allocated_resources", "host"), "the run had job_log=False")

    def offline_jobs(self) -> pd.DataFrame:
        """The job log of the best offline schedule."""
        why = "it takes offline_log=True, and a run that has an offline schedule"
        return self._table("offline-jobs.csv", ("allocated_resources", "host"), why)

    def after(self, policy: AnyPolicy) -> AnyPolicy:
        """A copy of a policy that was passed to the run, as the last job left it.

        An attribute that cannot be pickled has the value that it had before the run.
        """
        for passed, state in self._states:
            if passed is policy:
                changed = copy.copy(policy)
                for name, pickled in state.items():
                    with contextlib.suppress(Exception):
                        vars(changed)[name] = pickle.loads(pickled)
                return changed
        raise InputError(f"{policy!r} is not an object that was passed to this run")

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"_states": []}  # they are found by identity, which a copy does not keep

    def _names(self) -> Iterable[str]:
        return [*self._NAMES, *(_native.job_log_name(policy["label"]) for policy in self.summary["policies"])]


class SweepResult(Result):
    """The results of `slotsim.sweep`. Each table starts with a column for each varied path."""

    _NAMES = ("runs.csv", "summary.csv", "classes.csv")

    @cached_property
    def runs(self) -> pd.DataFrame:
        """runs.csv: a row for each setting, seed and policy."""
        return self._table("runs.csv", ("policy",))

    @cached_property
    def policies(self) -> pd.DataFrame:
        """summary.csv: means, intervals and ranks, for each setting and policy."""
        return self._table("summary.csv", ("policy",))

    @property
    def classes(self) -> pd.DataFrame:
        """classes.csv: the same for each job class."""
        return self._table("classes.csv", ("policy", "class"), "the jobs are all of one class")


class PlanResult(Result):
    """The results of `slotsim.plan`."""

    _NAMES = ("plan.csv",)

    @cached_property
    def policies(self) -> pd.DataFrame:
        """A row for each label, with the fields of summary.json."""
        return self._by_label()

    @cached_property
    def trials(self) -> pd.DataFrame:
        """plan.csv: a row for each policy, size tried and target."""
        return self._table("plan.csv", ("policy",))
