"""The instant for which a transit instrument's clock correction is said to hold."""

import csv
from pathlib import Path

import numpy as np
from astropy.coordinates import Angle

from geodetic_astronomy import reduce_fieldbook

JOURNAL = Path(__file__).parents[2] / "examples" / "moscow-1939-transit.csv"


def test_the_note_gives_the_mean_of_the_clock_readings():
    lines = [line for line in JOURNAL.read_text("utf-8").splitlines() if not line.startswith("#")]
    hours = np.mean([Angle(row["time"], "hourangle").hour for row in csv.DictReader(lines)])
    hour, minute = divmod(round(60 * hours), 60)
    assert f"that at {hour}h{minute:02}m by the clock" in " ".join(reduce_fieldbook(JOURNAL).notes)
