"""One theme for night and one for glare."""

from textual.theme import Theme


def _theme(name: str, ink: str, paper: str, panel: str, accent: str, *, dark: bool) -> Theme:
    variables = {
        "footer-key-foreground": accent,
        "input-selection-background": accent,
        "input-selection-foreground": paper,
        "scrollbar": ink,
        "scrollbar-background": panel,
    }
    return Theme(
        name,
        primary=accent,
        accent=accent,
        foreground=ink,
        background=paper,
        surface=paper,
        panel=panel,
        dark=dark,
        variables=variables,
    )


NIGHT = _theme("night", "#f0f0f0", "#101214", "#2a2f36", "#ffc857", dark=True)
DAYLIGHT = _theme("daylight", "#000000", "#ffffff", "#e0e0e0", "#00308f", dark=False)
