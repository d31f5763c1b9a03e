import pytest

from daq.dataset.field_test import open_test
from tui.report.privacy import censor


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ('cannot open "/dev/serial/by-id/usb-1".', 'cannot open "usb-1".'),
        (r"C:\Users\Jo Smith\p30.csv is short", "p30.csv is short"),
        ("see ~/tests/p30.csv", "see p30.csv"),
        ("broker mqtt://jo:secret@office is back", "broker mqtt://office is back"),
        ("10 L/s and/or 1/2/2026, https://example.org/a/b", None),
    ],
)
def test_paths_and_logins_go_and_the_rest_stays(file_plan, text, shown):
    with open_test(file_plan) as test:
        assert censor(test)(text) == (shown or text)


def test_the_tests_own_folder_goes_even_with_spaces(file_plan, tmp_path):
    with open_test(file_plan) as test:
        test.path = tmp_path / "Jo Smith" / "test.db"
        assert censor(test)(f"{test.path} is locked") == "test.db is locked"
