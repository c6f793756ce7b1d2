import astropy.units as u
import numpy as np
import pytest
from astropy.time import Time

from geodetic_astronomy._core.blocks import blockwise
from geodetic_astronomy._core.dates import J2000, JulianDate
from geodetic_astronomy._core.interpolation import interpolated
from geodetic_astronomy.corrections.precession import mean_obliquity
from geodetic_astronomy.exceptions import OutOfRangeWarning
from geodetic_astronomy.sphere.coordinates import hour_angle_to_horizon


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        ((1.0, 1 * u.deg, 1 * u.deg), u.UnitTypeError, "ha needs a unit"),
        ((1 * u.deg, 1 * u.m, 1 * u.deg), u.UnitTypeError, "dec must be convertible"),
        ((1 * u.deg, 1 * u.deg, [1, 100] * u.deg), ValueError, "latitude must lie.*100"),
    ],
)
def test_a_bad_argument_is_named(arguments, error, cause):
    with pytest.raises(error, match=cause):
        hour_angle_to_horizon(*arguments)


def test_one_warning_outside_a_model_and_at_the_callers_line():
    with pytest.warns(OutOfRangeWarning) as caught:
        mean_obliquity(Time([0, 500], format="jyear"))
    assert [warning.filename for warning in caught] == [__file__]


def test_interpolation_keeps_order_shape_and_gaps():
    days = np.random.default_rng(1).uniform(-20, 20, (40, 50))
    days[3, 4] = np.nan
    sizes = []

    def fortnightly(date):
        sizes.append(np.size(date.fraction))
        return np.array([np.sin(date.days_since(J2000) / 2.2)])

    (values,) = interpolated(fortnightly, JulianDate(J2000, days))
    np.testing.assert_allclose(values, np.sin(days / 2.2), atol=1e-8, rtol=0)
    assert sum(sizes) < 100


def test_scattered_instants_are_evaluated_once_each():
    sizes = []

    def counted(date):
        sizes.append(np.size(date.fraction))
        return np.array([date.fraction])

    interpolated(counted, JulianDate(J2000, np.linspace(0, 1e5, 300)))
    assert sizes == [300]


def test_blocks_broadcast():
    a, b = np.arange(300.0)[:, np.newaxis], np.arange(100.0)
    total, nothing = blockwise(lambda a, b, c, d: (a + b + c, d), a, b, 2.0, None)
    assert np.array_equal(total, a + b + 2)
    assert nothing is None
