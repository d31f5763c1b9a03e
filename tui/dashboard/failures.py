"""An error in words."""

from analysis.errors import InputError


def failure(what: str, error: Exception) -> str:
    cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    return f"{what}. {cause}"
