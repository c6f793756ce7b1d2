"""Dates after the final series. The rapid tables are simulated, and so is the network."""

from concurrent.futures import ThreadPoolExecutor
from urllib.error import URLError

import numpy as np
import pytest
from astropy.time import Time
from astropy.utils import iers

from geodetic_astronomy.earth import _iers
from geodetic_astronomy.earth.orientation import delta_t, orientation_parameters, terrestrial_time
from geodetic_astronomy.exceptions import OutOfRangeWarning


class World:
    """Days count from the end of IERS-B. The bundled IERS-A has 20 measured and 100 predicted."""

    def __init__(self, folder):
        self.folder, self.end = folder, _iers.final_series().mjd[-1]
        self.today, self.cached, self.served, self.downloads = 30, None, None, 0

    def table(self, measured, value):
        lines = []
        for day in range(-3, measured + 101):
            flag, sigma = ("I", 0.0001) if day <= measured else ("P", 0.0002 * (day - measured))
            pole = f"{flag} {0.1:9.6f}{sigma:9.6f} {0.3:9.6f}{sigma:9.6f}"
            lines.append(f"{'':7}{self.end + day:8.2f} {pole}  {flag}{value:10.7f}{sigma:10.7f}")
        path = self.folder / f"finals{measured}"
        path.write_text("\n".join([*lines, f"{'':7}{self.end + measured + 101:8.2f}"]))
        return str(path)

    def download_file(self, url, *, cache, sources, **options):
        if not sources:
            if self.cached is None:
                raise KeyError(url)
            return self.cached
        self.downloads += 1
        if self.served is None:
            raise URLError("offline")
        return self.served

    def at(self, days):
        return orientation_parameters(Time(self.end + np.array(days), format="mjd"))


@pytest.fixture
def world(tmp_path, monkeypatch):
    world = World(tmp_path)
    bundled = _iers._continued(world.table(20, 0.125))
    monkeypatch.setattr(_iers, "_bundled_series", lambda: bundled)
    monkeypatch.setattr(_iers, "_today", lambda: world.end + world.today)
    monkeypatch.setattr(_iers.data, "download_file", world.download_file)
    _iers._refreshed.cache_clear()
    with iers.conf.set_temp("auto_download", True), iers.conf.set_temp("auto_max_age", 30):
        yield world
    _iers._refreshed.cache_clear()


def test_measured_dates_never_touch_the_network(world):
    world.today = 5000
    assert list(world.at([-90000, -9000, 0, 20]).delta_t_source) == [
        "spline",
        "IERS-B",
        "IERS-B",
        "IERS-A",
    ]
    assert world.downloads == 0


def test_fresh_predictions_are_used_in_silence(world):
    found = world.at(70)
    assert (found.ut1_minus_utc.value, found.ut1_source, world.downloads) == (0.125, "predicted", 0)
    assert (found.sigma_ut1.value, found.pole_y.arcsec) == pytest.approx((0.01, 0.3))


def test_stale_predictions_are_replaced_once(world):
    world.today, world.served = 200, world.table(195, 0.25)
    with ThreadPoolExecutor(3) as pool:
        found = list(pool.map(world.at, [70, 150, 190]))
    assert [(each.ut1_minus_utc.value, each.ut1_source) for each in found] == [(0.25, "IERS-A")] * 3
    assert world.downloads == 1


def test_a_fresh_table_in_astropys_cache_spares_the_download(world):
    world.today, world.cached = 200, world.table(195, 0.25)
    assert (world.at(70).ut1_minus_utc.value, world.downloads) == (0.25, 0)


@pytest.mark.parametrize("trouble", ["offline", "garbled", "forbidden"])
def test_without_a_new_table_a_warning_gives_the_error(world, trouble):
    world.today = 200
    if trouble == "garbled":
        (world.folder / "page").write_text("<html>" + "I" * 100)
        world.served = str(world.folder / "page")
    with iers.conf.set_temp("auto_download", trouble != "forbidden"):
        for _ in range(2):
            with pytest.warns(OutOfRangeWarning, match=r"predictions.*0\.01 s in UT1") as caught:
                assert world.at(70).ut1_minus_utc.value == 0.125
            assert len(caught) == 1
    assert world.downloads == (trouble != "forbidden")


def test_past_the_end_the_last_values_are_held_and_the_error_grows(world):
    with pytest.warns(OutOfRangeWarning, match=r"end on.*0\.5 s in UT1 − UTC, 6 s in ΔT") as caught:
        found = world.at([130, 120 + 3652.5])
    assert (len(caught), caught[0].filename) == (1, __file__)
    assert list(found.ut1_minus_utc.value) == [0.125, 0.125]
    assert list(found.pole_source) == ["held", "held"]
    np.testing.assert_allclose(found.sigma_ut1.value, [0.026, 0.5], atol=1e-3)
    np.testing.assert_allclose(found.sigma_pole.arcsec, [0.028, 0.2], atol=2e-3)


def test_the_stated_drift_is_that_of_the_past():
    yearly = np.diff(delta_t(Time(np.arange(1963, 2024), format="jyear")).value)
    assert np.sqrt(np.mean(yearly**2)) == pytest.approx(_iers._ROTATION_DRIFT, rel=0.15)


def test_tt_from_a_future_utc_needs_no_table(world):
    time = Time(world.end + 9000, format="mjd")
    assert 69 < (terrestrial_time(time).jd - time.jd) * 86400 < 80


def test_the_bundled_rapid_table_is_read_as_astropy_reads_it():
    ours, theirs = _iers._bundled_series(), iers.IERS_A.read(iers.IERS_A_FILE)
    rows = theirs[theirs["MJD"].value > _iers.final_series().measured]
    assert len(rows) > 300
    for mine, name in ((ours.ut1_minus_utc, "UT1_UTC_A"), (ours.sigma_ut1, "e_UT1_UTC_A")):
        np.testing.assert_array_equal(mine[-len(rows) :], rows[name].value)
    for mine, name in ((ours.x, "PM_x_A"), (ours.y, "PM_y_A")):
        np.testing.assert_allclose(mine[-len(rows) :], rows[name].to_value("rad"))
