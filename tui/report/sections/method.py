"""Why the test was run, and why it was analysed as it was."""

from analysis.hydraulics.parameters import describe
from analysis.results.words import duration, label, percent
from tui.report.blocks import Blocks, Grid, Heading, Text
from tui.report.subject import Subject


def method(subject: Subject) -> Blocks:
    assessment, settings = subject.assessment, subject.setup.fit
    yield Heading("Purpose")
    yield Text(subject.narrative("purpose"))
    yield Heading("The method, and the reason for it")
    if not (chosen := subject.method):
        yield Text(f"No method could be fitted. {assessment.advice.reason}")
        return
    standard = f"The standard applied is {chosen.standard}." if chosen.standard else ""
    yield Text(f"{chosen.title}. {standard or 'No standard is claimed for this method.'}")
    if subject.is_prescribed:
        yield Text("The method was prescribed by the analyst, and no other was weighed against it.")
    elif assessment.explanation:
        yield Text(assessment.explanation)
    if regime := assessment.regime:
        yield Text(f"Well {regime.well}: {regime.detail}")
    if settings.window:
        start, end = map(duration, settings.window)
        yield Text(f"Only the readings from {start} to {end} were fitted.")
    if held := [
        f"{label(name)} at {subject.show(value, describe(name).unit)}"
        for name, value in settings.fixed.items()
    ]:
        yield Text(f"Held by the analyst, and not measured by this test: {', '.join(held)}.")
    if len(assessment.candidates) > 1:
        rows = [
            (
                one.title.capitalize(),
                percent(one.weight) + (", indistinguishable from the best" if one.twin else ""),
                "–" if one.rmse is None else subject.show(one.rmse, "m", 2),
            )
            for one in assessment.candidates
        ]
        yield Grid(("Model tried", "Share of the evidence", "RMS error"), rows)
