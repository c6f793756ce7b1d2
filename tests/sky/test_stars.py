import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import SkyCoord
from hypothesis import given
from hypothesis import strategies as st

import geodetic_astronomy as ga
from geodetic_astronomy.exceptions import UnknownTargetError
from geodetic_astronomy.sky import _hipparcos, _names, stars


@pytest.mark.parametrize(
    ("name", "number"),
    [
        *((name, 11767) for name in ("Polaris", " POLARIS ", "alpha UMi", "α UMi", "alf umi")),
        *((name, 11767) for name in ("Alpha Ursae Minoris", "1 UMi", "HIP 11767", "hip11767")),
        ("36 UMa", 51459),
        ("sigma Oct", 104382),
        ("alpha Cen", 71683),
        ("alpha2 Cen", 71681),
        ("α² Cen", 71681),
        ("Sirius", 32349),
    ],
)
def test_names(name, number):
    assert _hipparcos.numbers()[stars._rows(name)] == number


def test_theta_persei_is_where_meeus_has_it():
    # Meeus, Astronomical Algorithms, example 21.b, from FK5
    found = ga.locate("theta Per", ga.frames.MeanPlace(constant_system="iau1976"))
    published = SkyCoord("2h44m11.986s 49d13m42.48s", frame=found.replicate_without_data())
    assert found.separation(published) < 0.1 * u.arcsec
    assert u.isclose(found.pm_dec, -89.5 * u.mas / u.yr, atol=2 * u.mas / u.yr)


def test_every_star_of_the_catalogue_is_usable():
    everything = stars._coordinates(np.arange(len(_hipparcos.numbers())))
    assert len(everything) == 117955
    assert np.all(np.isfinite(everything.distance) & (everything.distance > 1.2 * u.pc))


def test_a_list_keeps_its_shape_and_order():
    found = ga.star([["Vega", 11767], ["Sirius", "Vega"]])
    np.testing.assert_allclose(found.dec.deg, [[38.78, 89.26], [-16.71, 38.78]], atol=0.01)
    assert ga.star([]).shape == (0,)


@pytest.mark.parametrize(
    ("name", "message"),
    [("Betelguese", "Nearest spellings: Betelgeuse"), ("HIP 999999", "999999"), ("", "such as")],
)
def test_unknown_names(name, message):
    with pytest.raises(UnknownTargetError, match=message):
        ga.star(name)


@given(st.data())
def test_a_designation_leads_back_in_any_case(data):
    number, name = data.draw(st.sampled_from(sorted(_names.designations().items())))
    if _hipparcos.row_of(number) is not None and not name[1:3].strip("0123456789").startswith(" "):
        name = data.draw(st.sampled_from([str.upper, str.lower, str.swapcase]))(name)
    assert _names._number(name, ()) == number
