"""The process behind an environment. It reads the scenario once, and forks a worker for each episode."""

from __future__ import annotations

import json
import os
import shutil
import tempfile
import weakref
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from slotsim import _native
from slotsim._child import Child, Line, memory_file
from slotsim._request import Request, Scenario
from slotsim.errors import InputError


@dataclass
class Setting:
    scenario: Scenario
    changes: Mapping[str, Any]
    assignments: Mapping[str, Any] | None
    picks_jobs: bool
    optimum: bool
    count_actions: Callable[[int], int]  # from the number of hosts
    working_folder: str = field(default_factory=os.getcwd)


def _serve(line: Line, setting: Setting, request: Request, shared: int) -> None:
    os.chdir(setting.working_folder)
    episodes = _native.Episodes(request.source(), setting.picks_jobs, setting.optimum)
    actions, features = setting.count_actions(episodes.hosts()), episodes.features()
    turns = _native.Turns(shared, actions, len(features), True)
    line.send("ready", actions, features, episodes.warnings())
    while message := line.receive():
        try:
            summary = episodes.play(message[0], turns)
        finally:
            turns.end_episode()
        line.send("summary", summary)


def _release(owner: int, folder: str, children: list[Child]) -> None:
    for child in children:
        child.stop()
    if owner == os.getpid():
        shutil.rmtree(folder, ignore_errors=True)


class Simulator:
    """Any exception stops it for good, and so does dropping it."""

    def __init__(self, setting: Setting) -> None:
        self.is_playing = False
        self._summary = ""
        self._owner = os.getpid()
        folder = tempfile.mkdtemp(prefix="slotsim-")
        children: list[Child] = []
        self.stop = weakref.finalize(self, _release, self._owner, folder, children)
        try:
            request = Request(setting.scenario, setting.changes, setting.assignments, Path(folder))
            if not request.written:
                os.rmdir(folder)
            with memory_file() as shared:
                self._child = Child(lambda line: _serve(line, setting, request, shared.fileno()))
                children.append(self._child)
                try:
                    _, actions, self.features, warnings = self._child.receive()
                except InputError as error:
                    raise InputError(request.in_callers_terms(str(error))) from None
                self.turns = _native.Turns(shared.fileno(), actions, len(self.features), False)
        except BaseException:
            self.stop()
            raise
        self.warnings = [request.in_callers_terms(warning) for warning in warnings]
        self.observation = self.turns.observation()
        self.mask = self.turns.mask()

    def is_usable(self) -> bool:
        """Not in a fork of the process that made it, either."""
        return self.stop.alive and self._owner == os.getpid()

    def begin(self, seed: int) -> None:
        if self.is_playing:
            self.answer(_native.ABANDON)
        self.is_playing = True
        self._take_turn(self._child.send, seed)

    def answer(self, action: int) -> None:
        self._take_turn(self.turns.answer, action)

    def summary(self) -> Any:
        """The agent's entry in summary.json, once the episode is over."""
        return json.loads(self._summary)["policies"][0]

    def _take_turn(self, send: Callable[[int], None], value: int) -> None:
        try:
            send(value)
            message = None
            while not self.turns.wait():
                message = message or self._child.poll()
            if self.turns.is_over():
                self.is_playing = False
                _, self._summary = message or self._child.receive()
        except BaseException:
            self.stop()
            raise
