"""From a scenario as Python gives it, with DataFrames and objects, to one that the simulator can read."""

from __future__ import annotations

import datetime
import hashlib
import json
import os
import re
import sys
import uuid
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from slotsim import _classes, _native
from slotsim.errors import InputError
from slotsim.rules import Policy, Priority

if TYPE_CHECKING:
    import pandas as pd

PathLike = str | os.PathLike[str]
Scenario = PathLike | Mapping[str, Any]

_STAND_IN = """# {token}
raise RuntimeError("this file only stood for an object that was passed in Python; name a file with its class")
"""


def _is_table(value: object) -> bool:
    return "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].DataFrame)


def _is_a(value: object, base: type) -> bool:
    return isinstance(value, base) or (isinstance(value, type) and issubclass(value, base))


def _class_name(value: object) -> str:
    return (value if isinstance(value, type) else type(value)).__name__


def _cell(value: Any) -> Any:
    if isinstance(value, list | tuple | set | np.ndarray):
        return "|".join(map(str, sorted(value) if isinstance(value, set) else value)) or "(none)"
    return value


def _number_text(number: Any) -> str:
    """A count with a gap in its column is a float to pandas, and must not be written as 4.0."""
    return str(number).removesuffix(".0")


def _csv_of(table: pd.DataFrame) -> bytes:
    has_named_index = all(name is not None and name not in table.columns for name in table.index.names)
    table = table.reset_index(drop=not has_named_index)
    for position, dtype in enumerate(table.dtypes):
        column = table.iloc[:, position]
        if dtype.kind == "m":
            table.isetitem(position, column.dt.total_seconds().to_numpy())
        elif dtype == np.dtype(object):
            table.isetitem(position, column.map(_cell).to_numpy())
    return table.to_csv(index=False, float_format=_number_text).encode()


class Request:
    """Writes a file into `folder` for each DataFrame, policy and priority."""

    def __init__(
        self, scenario: Scenario, changes: Mapping[str, Any], assignments: Mapping[str, Any] | None, folder: Path
    ) -> None:
        if _classes.importing is not None:
            raise InputError(f'{_classes.importing} starts a simulation; put that under `if __name__ == "__main__":`')
        self.objects: dict[str, Any] = {}
        self.written: list[Path] = []
        self._folder = folder
        self._tables: dict[str, tuple[str, Any]] = {}
        self._content: str | None = None
        if isinstance(scenario, Mapping):
            self.file = "scenario"
            self._content = self._yaml(scenario, "")
        elif isinstance(scenario, str | os.PathLike):
            self.file = os.fspath(scenario)
        else:
            raise InputError(f"a scenario is a file's path or a dict, not a {type(scenario).__name__}")
        if not isinstance(assignments, Mapping | None):
            raise InputError("'set' must be a dict, such as {'jobs.rate': 2}")
        self._changes = [(path, self._yaml(value, path)) for path, value in changes.items() if value is not None]
        self.assignments = [f"{path}={self._flag_value(value, path)}" for path, value in (assignments or {}).items()]

    def source(self) -> _native.Source:
        """For a child process, which may then make the objects."""
        _classes.objects = self.objects
        return _native.make_source(os.fsencode(self.file), self._content, self._changes, self.assignments)

    def in_callers_terms(self, message: str) -> str:
        """Names a DataFrame and its row, where the message has a file and its line."""
        for file, (name, index) in self._tables.items():

            def place(match: re.Match[str], name: str = name, index: Any = index) -> str:
                row = int(match[1] or 0) - 2
                return f"the DataFrame of {name}" + (f", row {index[row]}" if 0 <= row < len(index) else "")

            message = re.sub(re.escape(file) + r"(?::(\d+)(?::\d+)?)?", place, message)
        return message

    def _flag_value(self, value: Any, path: str) -> str:
        """Text is YAML, as on the command line."""
        return value if isinstance(value, str) and value else self._yaml(value, path)

    def _yaml(self, value: Any, path: str) -> str:
        return json.dumps(self._plain(value, path), ensure_ascii=False)

    def _plain(self, value: Any, path: str) -> Any:
        if value is None or isinstance(value, str | int | float):
            return value
        if _is_table(value):
            return self._table(value, path)
        if _is_a(value, Policy):
            label = {"label": value.label} if isinstance(getattr(value, "label", None), str) else {}
            return {"name": "python", "file": self._stand_in(value), "class": _class_name(value)} | label
        if _is_a(value, Priority):
            return {"python": self._stand_in(value), "class": _class_name(value)}
        if isinstance(value, Mapping):
            plain = {str(key): self._plain(each, f"{path}.{key}".lstrip(".")) for key, each in value.items()}
            return plain.pop("name") | plain if _is_a(value.get("name"), Policy) else plain
        if isinstance(value, os.PathLike):
            return os.path.abspath(value)
        if isinstance(value, datetime.timedelta):
            return value.total_seconds()
        if isinstance(value, datetime.date):
            return value.isoformat()
        if isinstance(value, np.generic | np.ndarray):
            return self._plain(value.tolist(), path)
        if isinstance(value, Iterable) and not isinstance(value, bytes):
            return [self._plain(each, path) for each in value]
        base = "Priority" if path.endswith("priority") else "Policy" if "polic" in path else None
        hint = f"; derive its class from slotsim.{base}" if base else ""
        raise InputError(f"{path}: a scenario cannot hold {value!r}{hint}")

    def _table(self, table: pd.DataFrame, path: str) -> Any:
        name = path.removeprefix("sweep.").removeprefix("vary.")
        content = _csv_of(table)
        kind = "hosts" if name.startswith("hosts") else "jobs"
        file = self._write(f"{kind}-{hashlib.sha256(content).hexdigest()[:12]}.csv", content)
        self._tables[file] = name.removesuffix(".file"), table.index
        return {"jobs": {"source": "trace", "file": file}, "hosts": {"file": file}}.get(name, file)

    def _stand_in(self, value: object) -> str:
        # A sweep knows its inputs by their content. An object may have changed unseen, so it must never look the same.
        content = _STAND_IN.format(token=uuid.uuid4()).encode()
        file = self._write(f"object-{len(self.objects) + 1}.py", content)
        self.objects[file] = value
        return file

    def _write(self, name: str, content: bytes) -> str:
        file = self._folder.resolve() / name
        try:
            file.parent.mkdir(parents=True, exist_ok=True)
            if not file.exists():
                self.written.append(file)
            elif file.read_bytes() == content:
                return str(file)
            file.write_bytes(content)
        except OSError as error:
            raise InputError(f"{self._folder}: cannot write here: {error.strerror}") from None
        return str(file)
