"""An event loop that ends in good order on Ctrl-C or SIGTERM, on every system."""

import asyncio
import signal
import threading
from collections.abc import Callable, Coroutine, Iterable
from contextlib import ExitStack
from typing import Any


def new_runner() -> asyncio.Runner:
    """aiomqtt needs the selector loop, which is not the default on Windows."""
    return asyncio.Runner(loop_factory=asyncio.SelectorEventLoop)


def run_until_interrupted(main: Callable[[asyncio.Event], Coroutine[Any, Any, None]]) -> None:
    """Run `main`, handing it an event that is set when the process is asked to end."""
    with ExitStack() as restore, new_runner() as runner:
        loop, stop = runner.get_loop(), asyncio.Event()

        def interrupt(*_: object) -> None:
            if not loop.is_closed():
                loop.call_soon_threadsafe(stop.set)

        if threading.current_thread() is threading.main_thread():
            for number in (signal.SIGINT, signal.SIGTERM):
                restore.callback(signal.signal, number, signal.signal(number, interrupt))

        def wake() -> None:
            # A signal does not end the loop's wait on Windows, nor if another thread takes it.
            loop.call_later(0.5, wake)

        wake()
        runner.run(main(stop))


async def run_until(stop: asyncio.Event, *jobs: Coroutine[Any, Any, None]) -> None:
    """Run jobs until `stop` is set, or until one fails, whose error is then raised."""

    def stop_on_failure(task: asyncio.Task[None]) -> None:
        if not task.cancelled() and task.exception():
            stop.set()

    tasks = [asyncio.create_task(job) for job in jobs]
    for task in tasks:
        task.add_done_callback(stop_on_failure)
    try:
        await stop.wait()
    finally:
        await cancel(tasks)
    for task in tasks:
        if not task.cancelled():
            task.result()


async def cancel(tasks: Iterable[asyncio.Task[None]]) -> None:
    """Cancel tasks until they end: asyncio.wait_for, inside aiomqtt, can swallow one request."""
    running = set(tasks)
    while running:
        for task in running:
            task.cancel()
        _, running = await asyncio.wait(running, timeout=0.1)
