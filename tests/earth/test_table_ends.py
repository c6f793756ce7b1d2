"""The first hours after the last row of an IERS table."""

import pytest
from astropy.time import Time

from geodetic_astronomy.earth import _iers
from geodetic_astronomy.earth.orientation import orientation_parameters
from geodetic_astronomy.exceptions import OutOfRangeWarning


def test_the_warning_begins_within_the_day_on_which_the_tables_end():
    last = _iers._bundled_series().mjd[-1]
    with pytest.warns(OutOfRangeWarning, match="tables end on"):
        found = orientation_parameters(Time(last + 0.25, format="mjd"))
    assert found.pole_source == "held"
