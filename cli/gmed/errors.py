"""Failures that the command line reports as one message, without a traceback."""


class InputError(ValueError):
    """Bad input: exit code 2. The message names the file, the place and the cause."""


class Failure(Exception):
    """A run or a check failed: exit code 1."""
