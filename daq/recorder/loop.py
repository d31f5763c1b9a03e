"""An event loop that ends in good order on Ctrl-C or SIGTERM, on every system."""

import asyncio
import signal
import threading
from collections.abc import Callable, Coroutine
from contextlib import ExitStack
from typing import Any


def run_until_interrupted(main: Callable[[asyncio.Event], Coroutine[Any, Any, None]]) -> None:
    """Run `main`, handing it an event that is set when the process is asked to end."""
    # aiomqtt needs the selector loop, which is not the default on Windows.
    with ExitStack() as restore, asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
        loop, stop = runner.get_loop(), asyncio.Event()

        def interrupt(*_: object) -> None:
            if not loop.is_closed():
                loop.call_soon_threadsafe(stop.set)

        if threading.current_thread() is threading.main_thread():
            for number in (signal.SIGINT, signal.SIGTERM):
                restore.callback(signal.signal, number, signal.signal(number, interrupt))
        runner.run(main(stop))
