"""The one error that a user is meant to read."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A mistake in the input. Its message names the cause and the cure."""


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence offering the nearest known word, or else listing them all."""
    choices = list(known)
    if nearest := get_close_matches(word.lower(), choices, n=1):
        return f'Did you mean "{nearest[0]}"?'
    return f"Use one of: {', '.join(choices)}."
