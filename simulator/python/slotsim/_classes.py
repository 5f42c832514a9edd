"""Finds and makes the user's policies and priorities, for bridge.cpp. None of this runs in the user's own process."""

from __future__ import annotations

import contextlib
import inspect
import io
import json
import os
import pickle
import random
import sys
import traceback
import types
from typing import Any

import numpy as np

from slotsim import _child, rules
from slotsim._native import Briefing
from slotsim.errors import InputError

objects: dict[str, Any] = {}
"""The objects and classes that the caller passed, by the file that stands for each in the scenario."""

keeps_states = False
importing: str | None = None

_modules: dict[str, types.ModuleType] = {}


def in_python_terms(message: str) -> str:
    has_python = objects or _modules
    return message.replace("open_hosts or no_host", "open_hosts or None") if has_python else message


def _without_own_frames(error: BaseException) -> BaseException:
    frames = error.__traceback__
    while frames is not None and frames.tb_frame.f_globals is globals():
        frames = frames.tb_next
    return error.with_traceback(frames)


def _text_of(error: BaseException) -> str:
    return "".join(traceback.format_exception(_without_own_frames(error))).rstrip()


def report(error: BaseException) -> tuple[bool, str]:
    """Whether this exception is bad input, and its text. A caller in Python is sent the exception itself."""
    if isinstance(error, InputError):
        return True, str(error)
    text = _text_of(error)
    if _child.parent is not None:
        _child.send_exception(error)
    return False, text


def _module(file: str, place: str) -> types.ModuleType:
    global importing
    if file not in _modules:
        _print_beside_results()
        module = types.ModuleType(f"_slotsim_file_{len(_modules)}")
        module.__file__ = file
        sys.modules[module.__name__] = module
        sys.path.insert(0, os.path.dirname(file))  # as for a script
        sys.dont_write_bytecode = True
        importing = file
        try:
            with open(file, "rb") as source:
                exec(compile(source.read(), file, "exec", dont_inherit=True), vars(module))
        except BaseException as error:
            raise InputError(f"{place}cannot import {file}:\n{_text_of(error)}") from None
        finally:
            importing = None
        _modules[file] = module
    return _modules[file]


def _print_beside_results() -> None:
    """The command keeps standard output for its results, and a worker ends without writing out any buffer."""
    if _child.parent is None and not _modules:
        sys.stdout = io.TextIOWrapper(io.FileIO(2, "w", closefd=False), errors="backslashreplace", write_through=True)


def load(file: str, name: str, base_name: str, place: str) -> Any:
    """The class of this name, or the object that the file stands for."""
    found = objects[file] if file in objects else getattr(_module(file, place), name, None)
    base = getattr(rules, base_name)
    kind: Any = found if isinstance(found, type) or file not in objects else type(found)
    if found is None:
        names = [key for key, value in vars(_modules[file]).items() if _derives(value, base) and value is not base]
        hint = f"it has {', '.join(names)}" if names else f"none there derives from slotsim.{base_name}"
        raise InputError(f"{place}{file} has no class '{name}'; {hint}")
    if not _derives(kind, base):
        raise InputError(f"{place}'{name}' must be a class that derives from slotsim.{base_name}")
    if missing := sorted(kind.__abstractmethods__):
        raise InputError(f"{place}'{name}' needs the method '{missing[0]}'")
    return found


def _derives(value: object, base: type) -> bool:
    return isinstance(value, type) and issubclass(value, base)


def _value_of(text: str) -> Any:
    with contextlib.suppress(ValueError):
        return json.loads(text.lower() if text.lower() in ("true", "false") else text)
    with contextlib.suppress(ValueError):
        return float(text)
    return text


def _arguments(kind: type, options: dict[str, str], briefing: Briefing) -> dict[str, Any]:
    """The options that the constructor takes. The briefing records each, and later refuses those that are left."""
    parameters = inspect.signature(kind).parameters.values()
    defaults = {each.name: each.default for each in parameters if each.kind is not each.VAR_KEYWORD}
    takes_any = len(defaults) < len(parameters)
    given = {
        name: text if isinstance(defaults.get(name), str) else _value_of(text)
        for name, text in options.items()
        if name not in ("file", "class") and (takes_any or name in defaults)
    }
    for name, value in (defaults | given).items():
        if isinstance(value, int | float) and not isinstance(value, bool):
            briefing._number_option(name, value)
        elif name in given or isinstance(value, str | bool):
            briefing._text_option(name, str(value).lower() if isinstance(value, bool) else str(value))
    return given


def _construct(kind: type, arguments: dict[str, Any], place: str) -> Any:
    try:
        inspect.signature(kind).bind(**arguments)
    except TypeError as error:
        raise InputError(f"{place}cannot make a '{kind.__name__}': {error}") from None
    return kind(**arguments)


_is_seeded = False


def _seed_shared_generators(seed: int) -> None:
    """So that a run repeats even if its rule draws from `random` or `numpy.random` directly."""
    global _is_seeded
    _is_seeded = True
    random.seed(seed)
    np.random.seed([seed >> 32, seed & 0xFFFFFFFF])


def make_policy(file: str, name: str, place: str, options: dict[str, str], briefing: Briefing) -> rules.Policy:
    found = load(file, name, "Policy", place)
    _seed_shared_generators(briefing.seed)
    policy: rules.Policy = (
        _construct(found, _arguments(found, options, briefing), place) if isinstance(found, type) else found
    )
    policy.start(briefing)
    return policy


def make_priority(file: str, name: str, place: str) -> Any:
    found = load(file, name, "Priority", place)
    if not _is_seeded:
        _seed_shared_generators(0)
    return _construct(found, {}, place) if isinstance(found, type) else found


def own_method(policy: rules.Policy, name: str) -> Any:
    """None for a method of the base class, which is not worth a call for each job."""
    method = getattr(policy, name)
    return None if getattr(method, "__func__", None) is getattr(rules.Policy, name) else method


def finish(file: str, policy: rules.Policy) -> None:
    """After the last job, sends back each attribute that can be pickled."""
    sys.stdout.flush()
    if keeps_states and _child.parent is not None and objects.get(file) is policy:
        state = {}
        for name, value in vars(policy).items():
            try:
                state[name] = pickle.dumps(value)
            except Exception:
                state[name] = b""
        _child.parent.send("state", file, state)
