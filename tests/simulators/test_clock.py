import asyncio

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
