"""The command that a newcomer begins with: init."""

from pathlib import Path
from typing import Annotated

import typer

from analysis.errors import InputError
from tui.cli import console


def _ask(question: str) -> str:
    try:
        return input(question)
    except EOFError:  # with nobody to answer, every suggestion stands
        print()
        return ""


def init(
    path: Annotated[Path, typer.Argument(metavar="PLAN", help="The file to write.")] = Path(
        "plan.toml"
    ),
) -> None:
    """Ask a few questions and write a commented plan."""
    from daq.plan import parse_plan
    from tui.interview import interview
    from tui.interview.draft import Draft

    if path.exists():
        raise InputError(f"{path} exists already. Name another: headwatch init other.toml")
    if not path.parent.is_dir():
        raise InputError(f"The folder {path.parent} does not exist. Make it first.")
    console.say("Enter takes what is in [brackets]. The plan can be edited afterwards.")
    draft = Draft(_ask, console.say)
    live = interview(draft)
    try:
        path.write_text(draft.text, encoding="utf-8")
    except OSError as error:
        raise InputError(f"{path} cannot be written ({error.strerror}). Name another.") from None
    console.say(f"\nWrote {path}.")
    if draft.unconfirmed:
        console.say("The lines marked CHECK hold examples. Put your own measurements there.")
    # After writing, so that the answers are not lost if they contradict each other.
    parse_plan(draft.text, path)
    console.say(
        f"Next: headwatch check {path}, then headwatch {'run' if live else 'analyze'} {path}"
    )
