"""The `slotsim` command, which here can also run policies that are written in Python."""

import os
import signal
import sys

from slotsim import _classes, _native


def main() -> int:
    """Runs the command in this process, and returns its exit code."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # Python would not look at it before the end
    code, message = _native.call_program(list(map(os.fsencode, sys.argv[1:])), [sys.executable, "-m", "slotsim"], None)
    if message and sys.stderr is not None:
        print(_classes.in_python_terms(message), file=sys.stderr)
    return code


if __name__ == "__main__":
    sys.exit(main())
