"""Keeping the computer's paths and the plan's passwords off a page that is handed on."""

import re
from collections.abc import Callable
from pathlib import Path

from daq.field_test import FieldTest

_LOGIN = re.compile(r"(?<=://)[^\s/]*@")
_FOLDERS = re.compile(
    r"(?<![^\s\"'(=])(?:(?:~|\.\.?)?/(?:[^\s/\"'<>\[\]]+/)+|(?:[A-Za-z]:|\\)\\(?:[^\\\"'\n]+\\)*)"
)


def censor(test: FieldTest) -> Callable[[str], str]:
    """A function that cuts each path down to its file's name, and each address to its host."""
    # These are known, so they are found even with spaces in them.
    near = {test.path.absolute().parent, test.path.resolve().parent, test.plan.path.parent}
    folders = [f"{one}/" for one in (*near, Path.home()) if one.is_absolute() and one.name]

    def clean(text: str) -> str:
        for folder in sorted(folders, key=len, reverse=True):
            text = text.replace(folder, "/folder/")
        return _FOLDERS.sub("", _LOGIN.sub("", text))

    return clean
