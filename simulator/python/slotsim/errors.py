"""The two ways to fail."""


class InputError(ValueError):
    """Bad input or usage, for which the command exits with 2. The message is the command's."""


class RunError(RuntimeError):
    """A failure while running, for which the command exits with 1."""
