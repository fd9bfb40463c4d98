"""Pieces of work on several threads."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any

Mapper = Callable[[Callable[[Any], Any], Sequence[Any]], list[Any]]


@contextmanager
def thread_map(threads: int) -> Iterator[Mapper]:
    """Gives a `map` that returns a list. The caller's thread is one of the `threads`.

    After an error or Ctrl-C, the others only finish the piece in hand.
    """
    if threads == 1:
        yield lambda function, pieces: [function(piece) for piece in pieces]
        return

    def mapper(function: Callable[[Any], Any], pieces: Sequence[Any]) -> list[Any]:
        answers: list[Any] = [None] * len(pieces)
        places = iter(range(len(pieces)))  # Shared: taking the next is atomic.

        def drain() -> None:
            try:
                for place in places:
                    answers[place] = function(pieces[place])
            finally:
                for _ in places:
                    pass

        others = [pool.submit(drain) for _ in range(min(threads, len(pieces)) - 1)]
        drain()
        for other in wait([other for other in others if not other.cancel()]).done:
            other.result()
        return answers

    with ThreadPoolExecutor(threads - 1) as pool:
        yield mapper
