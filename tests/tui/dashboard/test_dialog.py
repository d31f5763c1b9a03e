from textual.app import App
from textual.events import Key

from tui.dashboard.question import Question


async def test_two_keys_at_once_give_one_answer():
    app, answers = App(), []
    async with app.run_test() as pilot:
        question = Question("Sure?", {"y": "Yes", "n": "No"})
        await app.push_screen(question, answers.append)
        question.on_key(Key("n", "n"))
        question.on_key(Key("enter", None))
        await pilot.pause()
    assert answers == ["n"]
