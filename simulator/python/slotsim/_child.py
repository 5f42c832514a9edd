"""A task in a forked process.

SimGrid allows one engine a process and aborts on bad input, so the user's own process never starts it. A fork also
takes the user's policies along, wherever they were defined, and can be stopped at any moment.
"""

from __future__ import annotations

import contextlib
import gc
import io
import os
import pickle
import select
import signal
import socket
import sys
import time
import traceback
import warnings
from collections.abc import Callable
from typing import Any, NoReturn

from slotsim import _native
from slotsim.errors import InputError, RunError

Message = tuple[Any, ...]

_LARGEST_PACKET = 16384


class Line:
    """One end of the connection. A child's workers share its end, so each message is one packet."""

    def __init__(self, end: socket.socket) -> None:
        end.setblocking(True)  # whatever socket.setdefaulttimeout says
        self.socket = end

    def send(self, *message: Any) -> None:
        data = pickle.dumps(message)
        if len(data) <= _LARGEST_PACKET:
            self.socket.send(data, socket.MSG_NOSIGNAL)
            return
        with memory_file() as file:
            file.write(data)
            file.seek(0)
            socket.send_fds(self.socket, [b"-"], [file.fileno()])

    def has_message(self, seconds: float) -> bool:
        """Also true once the other end is closed."""
        poller = select.poll()
        poller.register(self.socket, select.POLLIN)
        return bool(poller.poll(seconds * 1000))

    def receive(self) -> Message:
        """Empty once the other end is closed."""
        try:
            data, files, _, _ = socket.recv_fds(self.socket, _LARGEST_PACKET, 1)
        except ConnectionResetError:
            return ()
        if files:
            with open(files[0], "rb") as file:
                data = file.read()
        return pickle.loads(data) if data else ()


parent: Line | None = None
"""In a child and its workers, the line to the user's process."""


def memory_file() -> io.BufferedRandom:
    return open(os.memfd_create("slotsim"), "w+b")


def send_exception(error: BaseException) -> None:
    """Has the user's process raise it, with the frames that it has here."""
    from tblib import pickling_support

    assert parent is not None
    sys.stdout.flush()
    pickled = b""
    if isinstance(error, Exception):  # a policy's sys.exit() is not to end the user's program
        with contextlib.suppress(Exception):
            if not isinstance(error, InputError):
                pickling_support.install(error)
            pickled = pickle.dumps(error)
    parent.send("raise", pickled, "".join(traceback.format_exception(error)).rstrip())


def _exception_from(pickled: bytes, text: str) -> BaseException:
    with contextlib.suppress(Exception):  # its class may exist only in the child
        if isinstance(error := pickle.loads(pickled), Exception):
            return error
    return RunError(text)


class _Printer(io.RawIOBase):
    """Prints in the user's process, where the stream may be a notebook's."""

    def __init__(self, line: Line, stream: str, number: int) -> None:
        self._line, self._stream, self._number = line, stream, number

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return self._number

    def write(self, data: Any) -> int:
        self._line.send("print", self._stream, bytes(data).decode(errors="replace"))
        return len(data)


def _become_child(task: Callable[[Line], None], line: Line, parent_id: int, mask: set[Any]) -> NoReturn:
    global parent
    try:
        parent = line
        gc.freeze()  # the parent's garbage may own files and folders, which are not the child's to remove
        signal.set_wakeup_fd(-1)
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # whether Ctrl-C stops it is for the parent to say
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        _native.die_with(parent_id)
        signal.pthread_sigmask(signal.SIG_SETMASK, mask - {signal.SIGTERM, signal.SIGUSR2})
        streams = sys.stdout, sys.stderr  # noqa: F841 (if they were dropped, they would write out the parent's text)
        for number, name in ((1, "stdout"), (2, "stderr")):
            raw = _Printer(line, name, number)
            setattr(sys, name, io.TextIOWrapper(raw, "utf-8", "backslashreplace", line_buffering=True))
        task(line)
    except BaseException as error:
        send_exception(error)
    finally:
        os._exit(0)


class Child:
    """Runs `task` in a forked process, which ends with this one at the latest."""

    def __init__(self, task: Callable[[Line], None]) -> None:
        self.owner = os.getpid()
        self._ending: str | None = None
        ours, theirs = socket.socketpair(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        self._line = Line(ours)
        # Until the child has its own handlers, a signal would run the user's there.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM})
        try:
            with theirs:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore", DeprecationWarning)  # of threads, which NumPy always has
                    self._id = os.fork()
                if self._id == 0:
                    ours.close()
                    _become_child(task, Line(theirs), self.owner, mask)
        except OSError as error:
            ours.close()
            raise RunError(f"cannot start a worker process: {error.strerror}") from None
        finally:
            self._restore(mask)

    def _restore(self, mask: set[Any]) -> None:
        try:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        except BaseException:  # a Ctrl-C that had to wait
            self.stop()
            raise

    def send(self, *message: Any) -> None:
        with contextlib.suppress(ConnectionError):  # `receive` will say what became of it
            self._line.send(*message)

    def poll(self, seconds: float = 0) -> Message | None:
        """The next message, if one comes in time. Prints and raises what the child asks it to."""
        while True:
            has_ended = self._has_ended()
            if not self._line.has_message(seconds) and not has_ended:
                return None
            message = self._line.receive() if self._line.has_message(0) else ()
            if not message:
                self._wait(0.5)
                raise RunError(f"the simulator's process {self._ending or 'stopped answering'}")
            if message[0] == "raise":
                raise _exception_from(*message[1:])
            if message[0] != "print":
                return message
            if (stream := getattr(sys, message[1])) is not None:
                stream.write(message[2])

    def receive(self) -> Message:
        while (message := self.poll(0.1)) is None:
            pass
        return message

    def stop(self) -> None:
        """Returns once the child and its workers are gone. It first lets result files finish moving into place."""
        if os.getpid() == self.owner:
            for request, patience in ((signal.SIGTERM, 0.5), (signal.SIGKILL, 60)):
                if not self._has_ended():
                    os.kill(self._id, request)
                    self._wait(patience)
        self._line.socket.close()

    def _wait(self, seconds: float) -> None:
        end = time.monotonic() + seconds
        while not self._has_ended() and time.monotonic() < end:
            time.sleep(0.001)

    def _has_ended(self) -> bool:
        if self._ending is None:
            try:
                ended, status = os.waitpid(self._id, os.WNOHANG)
            except ChildProcessError:  # the user's program collects all its children, or has the kernel do so
                self._ending = "ended early"
                return True
            if ended and os.WIFSIGNALED(status):
                self._ending = f"crashed ({signal.strsignal(os.WTERMSIG(status))})"
            elif ended:
                self._ending = f"exited early with code {os.WEXITSTATUS(status)}"
        return self._ending is not None
