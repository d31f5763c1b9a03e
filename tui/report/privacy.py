"""Keeping the computer's paths and the plan's passwords off a page that is handed on."""

import re
from collections.abc import Callable
from pathlib import Path

from daq.dataset.field_test import FieldTest

_LOGIN = re.compile(r"(?<=://)[^\s/]*@")
_START = r"(?<![^\s\"'`(=:,])"
_FOLDERS = re.compile(
    _START + r"(?:(?:~|\.\.?)?/(?:[^\s/\"'<>\[\]]+/)+|(?:[A-Za-z]:|\\)\\(?:[^\\\"'\n]+\\)*)"
)


def censor(test: FieldTest) -> Callable[[str], str]:
    """A function that cuts each path down to its file's name, and each address to its host."""
    # These are known, so they are found even with spaces in them.
    near = {
        test.path.absolute().parent,
        test.path.resolve().parent,
        test.plan.path.parent,
        Path.home(),
    }
    known = sorted((str(one) for one in near if one.is_absolute() and one.name), key=len)
    patterns = [re.compile(_START + re.escape(folder) + "(?=/)") for folder in reversed(known)]

    def clean(text: str) -> str:
        for pattern in patterns:
            text = pattern.sub("/folder", text)
        return _FOLDERS.sub("", _LOGIN.sub("", text))

    return clean
