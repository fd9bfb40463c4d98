"""Targets that a benchmark judges one by one. Like `memory`, it imports nothing large."""

from collections.abc import Iterator

Verdicts = Iterator[tuple[bool, str]]


def report(verdicts: Verdicts, unmeasured: type[Exception]) -> bool:
    """Print each verdict as it comes. False if a target was missed, or `unmeasured` was raised."""
    all_met = True
    try:
        for met, target in verdicts:
            print(f"  {'met' if met else 'MISSED'}: {target}", flush=True)
            all_met &= met
    except unmeasured as error:
        print(f"  NOT MEASURED: {error}", flush=True)
        return False
    return all_met
