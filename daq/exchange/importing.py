"""Adding a file's readings to a recorded test."""

from pathlib import Path

from analysis.errors import InputError
from analysis.preparation.record import Trace
from analysis.results.words import duration
from daq.dataset.field_test import FieldTest, open_test
from daq.dataset.stored_files import describe_import, planned_files
from daq.exchange.incoming import contents_of, data_table, read_incoming
from daq.exchange.joining import check_datum, import_terms
from daq.exchange.request import Request
from daq.exchange.selection import lacking, recorded_span, require_near, wanted
from daq.exchange.targets import Target, all_targets, inferred_target, named_target
from daq.exchange.wording import counted, moment
from daq.store import Event, is_database
from daq.store.imports import add_import, imports_in_use, withdraw_imports


def import_file(database: Path, request: Request, *, dry_run: bool = False) -> list[str]:
    """Add the readings that the test lacks, and say what was done and what was assumed."""
    with _open(database) as test:
        assert test.store and test.stored
        target, imports = _target(test, request), test.stored.imports
        data = data_table(
            request.file, request.settings, planned_files(test.plan).get(target.place)
        )
        span, zero = recorded_span(test), test.zero()
        start = span[0] if zero is None else zero
        notes: list[str] = []
        channel, whole = read_incoming(test.plan, target, data, start, zero is not None, notes)
        file = whole[wanted(whole, request, start)]
        try:
            require_near(whole, span)
            held = target.channel if target.channel and target.channel.readings else None
            reasons = {"outside --from and --until": len(whole) - len(file)}
            new = lacking(test, held, file, reasons)
            if new.any():
                source = import_terms(request, target, channel, held, int(new.sum()))
                if held:
                    notes += check_datum(test, request, source, held, channel, file, new)
        except InputError as error:
            raise InputError(" ".join([f"{request.file}: {error}", *notes])) from None

        added = file[new]
        lines = [f'{"Would add" if dry_run else "Added"} {counted(len(added))} to "{target.name}".']
        lines += [f"Passed over {counted(count)} {why}." for why, count in reasons.items() if count]
        if not len(added):
            return [*lines, *notes]
        first, last = added.time[[0, -1]].tolist()
        lines[0] = f"{lines[0][:-1]}, from {moment(first)} to {moment(last)}."
        if not dry_run:
            text = " ".join([describe_import(source, test.plan), *notes])
            event = Event(first, "import", target.name, source.shift, last, text, by_operator=True)
            rows = zip(map(float, added.time), map(float, added.value), strict=True)
            add_import(test.store, source, rows, event, imports)
        return [*lines, *notes, *_beyond(added, span)]


def undo_import(database: Path, request: Request) -> list[str]:
    """Stop using what was imported from a file of this name."""
    with _open(database) as test:
        assert test.store
        imports = imports_in_use(test.store)
        chosen = [
            one
            for one in imports
            if one.file == request.file.name
            and request.sensor in (None, one.sensor, one.measures)
            and request.well in (None, one.well)
        ]
        if not chosen:
            held = ", ".join(f'{one.file} for "{one.sensor}"' for one in imports) or "none"
            raise InputError(
                f"{database} has no such import from {request.file.name}. It has: {held}."
            )
        lines = [f'Withdrew {counted(o.rows)} of {o.file} from "{o.sensor}".' for o in chosen]
        time = recorded_span(test)[1]
        events = [
            Event(time, "import-undone", one.sensor, text=line, by_operator=True)
            for one, line in zip(chosen, lines, strict=True)
        ]
        withdraw_imports(test.store, chosen, events)
        return lines


def _open(database: Path) -> FieldTest:
    if not is_database(database):
        cause = "is not a recorded test" if database.exists() else "does not exist"
        raise InputError(
            f"{database} {cause}. Name the recorder's .db file first, and then the data file. "
            'A plan takes a file by data = "…".'
        )
    return open_test(database)


def _target(test: FieldTest, request: Request) -> Target:
    targets = all_targets(test.plan, test.sources().channels)
    data = data_table(request.file, request.settings, None)
    try:
        named = named_target(test.plan, targets, request.sensor, request.well)
    except InputError as error:
        raise InputError(f"{test.path}: {error}") from None
    return named or inferred_target(test.plan, targets, request.file, lambda: contents_of(data))


def _beyond(added: Trace, span: tuple[float, float]) -> list[str]:
    """A logger's memory often holds its way into the well and out again."""
    lines = []
    if (early := span[0] - added.time[0]) > 60:
        lines.append(f"The file begins {duration(early)} before the recording, as baseline.")
    if (late := added.time[-1] - span[1]) > 60:
        lines.append(
            f"The file ends {duration(late)} after the recording, and the test now runs on to "
            "then, with no further change of rate."
        )
    if lines:
        lines.append("To leave that out, --undo the import and repeat it with --from or --until.")
    return lines
