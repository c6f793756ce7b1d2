import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import Angle, SkyCoord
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


def test_the_error_of_a_place_holds_the_motion_of_centuries(external_data):
    """The FK5's proper motions come from two centuries, and err by some 2.3 mas a year."""
    lines = external_data("IV_22_fk5_cross_index.tsv").read_text("utf-8").splitlines()
    rows = [line.split("|") for line in lines if line[:4].strip().isdigit()]
    ra, east, dec, north = np.transpose([row[1:5] for row in rows])
    ra, dec, mas = Angle(ra, u.hourangle).rad, Angle(dec, u.deg).rad, erfa.DAS2R / 1000
    motions = np.array(east, float) * 150 * mas, np.array(north, float) * 10 * mas
    ra, dec, east, north = erfa.fk52h(ra, dec, *motions, 0.01, 0)[:4]
    bright = np.flatnonzero(_hipparcos.magnitudes() < 7.5)
    bright = bright[np.argsort(_hipparcos.magnitudes()[bright])]
    places = erfa.s2c(*(_hipparcos.read(name, bright) for name in ("ra", "dec")))
    near = erfa.s2c(ra - 8.75 * east, dec - 8.75 * north) @ places.T > np.cos(3e4 * mas)
    found, same = near.any(axis=1), bright[near.argmax(axis=1)]
    own = [_hipparcos.read(name, same) for name in ("pm_ra_cosdec", "pm_dec")]
    apart = np.array([east * np.cos(dec), north]) / mas - own
    ratio = (apart / np.hypot(_hipparcos.place_error(same, 1000) / 1000, 2.3))[:, found]
    single = _hipparcos.read("solution", same)[found] == 5
    assert found.sum() > 1500
    for kind in (single, ~single):
        assert 0.9 < np.mean(np.abs(ratio[:, kind]) < 1.96) < 0.97
