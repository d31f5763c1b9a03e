import pytest

from daq.readers.choice import choose_column


def keller(read, *channels):
    values = ";".join(f"0,{k}5" for k in range(len(channels)))
    contents = read(
        f"Gerät;DCX-22\nDatum;Zeit;{';'.join(channels)}\n13.05.2024;14:00:00;{values}\n"
    )
    assert contents.format == "keller"
    return contents.columns


@pytest.mark.parametrize(
    ("channels", "expected"),
    [
        (("P1",), ("P1", None, "level", None)),
        (("P1 [bar]", "P2 [bar]"), ("P1", "bar", "level", True)),
        (("P1 [bar]", "Pd (P1-PBaro) [mbar]"), ("Pd (P1-PBaro)", "mbar", "level", False)),
        (("P1 [bar]", "mH2O (F)"), ("mH2O (F)", "m", "depth_to_water", None)),
    ],
)
def test_the_channel_for_the_water(read, channels, expected):
    level = choose_column(keller(read, *channels, "TOB1 [°C]"), "water", None)
    assert (level.name, level.unit, level.measures, level.absolute) == expected


def test_the_channel_for_the_air(read):
    assert choose_column(keller(read, "P1 [bar]", "PBaro [bar]"), "barometer", None).name == "PBaro"
