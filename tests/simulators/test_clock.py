import asyncio
from contextlib import suppress

from simulators.clock import SteppedClock


async def test_time_stands_still_while_a_task_is_busy():
    clock, seen = SteppedClock(0.0), []

    async def poll(name, times):
        for moment in times:
            await clock.sleep_until(moment)
            await asyncio.sleep(0.01)
            seen.append((name, clock.now()))

    tasks = [asyncio.create_task(poll("a", [1, 3, 9])), asyncio.create_task(poll("b", [2, 3]))]
    await clock.advance_to(5)
    assert seen == [("a", 1), ("b", 2), ("a", 3), ("b", 3)]
    assert (clock.now(), clock.next_alarm) == (5, 9)

    tasks[0].cancel()
    await clock.advance_to(10)
    assert (len(seen), clock.now()) == (4, 10)


async def test_a_sleeper_that_looks_up_is_not_passed_by():
    clock, woken = SteppedClock(0.0), []

    async def poll():
        with suppress(asyncio.CancelledError):
            await clock.sleep_until(2)
        await clock.sleep_until(2)
        woken.append(clock.now())

    async def disturb():
        await clock.sleep_until(1)
        asyncio.get_running_loop().call_soon(poller.cancel)
        await clock.sleep_until(9)

    poller, other = asyncio.create_task(poll()), asyncio.create_task(disturb())
    await clock.advance_to(5)
    other.cancel()
    assert woken == [2]
