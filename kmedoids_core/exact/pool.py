"""Threads for nodes. The caller's own thread only waits, so that it sees the clock and Ctrl-C at once."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any

from kmedoids_core._support.arrays import Flags
from kmedoids_core.exact.tree import Runner
from kmedoids_core.model.budget import Budget

_PULSE_SECONDS = 0.02


@contextmanager
def node_runner(budget: Budget, threads: int, stop: Flags) -> Iterator[Runner]:
    """A runner whose tasks are told by `stop` when the time is up."""

    def run(tasks: Sequence[Callable[[], Any]]) -> list[Any]:
        answers: list[Any] = [None] * len(tasks)
        queue = enumerate(tasks)  # Shared: taking the next item is atomic.

        def drain() -> None:
            for number, task in queue:
                answers[number] = task()

        lanes = [pool.submit(drain) for _ in range(min(threads, len(tasks)))]
        while wait(lanes, _PULSE_SECONDS).not_done:
            stop[0] = budget.out_of_time()
            budget.tracker.show_progress(budget.elapsed)
        for lane in lanes:
            lane.result()
        return answers

    with ThreadPoolExecutor(threads) as pool:
        try:
            yield run
        except BaseException:
            stop[0] = True
            budget.finish("budget")
            raise
