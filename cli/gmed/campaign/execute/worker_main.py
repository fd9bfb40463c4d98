"""A worker process: answers pickled requests from its parent, and cannot outlive it."""

import os
import pickle
import select
import signal
import sys
import threading

from gmed.campaign.execute.tasks import Compiling, Fault
from gmed.campaign.plugins.tracebacks import describe_error


def die_with_parent(lifeline: int) -> None:
    """Kill this process and its children when the parent's end of the `lifeline` pipe closes."""
    import fcntl

    def wait_and_die() -> None:
        os.read(lifeline, 1)
        os.killpg(0, signal.SIGKILL)

    if sys.platform != "linux":
        threading.Thread(target=wait_and_die, daemon=True).start()
        return
    # The kernel sends the signal, so it also ends code that never gives Python a turn.
    fcntl.fcntl(lifeline, fcntl.F_SETOWN, -os.getpgrp())
    fcntl.fcntl(lifeline, fcntl.F_SETSIG, signal.SIGKILL)
    fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
    if select.select([lifeline], [], [], 0)[0]:
        wait_and_die()


def serve() -> None:
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # Whatever an algorithm reads or prints must not touch the requests and replies.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr

    from gmed.campaign.execute.runner import TaskRunner

    def send(reply: object) -> None:
        replies.write(pickle.dumps(reply))
        replies.flush()

    runner = TaskRunner(lambda ongoing: send(Compiling(ongoing)))
    while requests.peek(1):
        method, arguments = pickle.load(requests)
        try:
            reply = getattr(runner, method)(*arguments)
        except BaseException as error:  # Even a plug-in's sys.exit() is one failed run.
            reply = Fault(describe_error(error))
        del arguments
        send(reply)


if __name__ == "__main__":
    if len(sys.argv) > 1:
        die_with_parent(int(sys.argv[1]))
    serve()
