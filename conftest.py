"""Settings shared by the tests and the doctests."""

import os
from pathlib import Path

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import EarthLocation, SkyCoord
from astropy.time import Time
from astropy.utils import iers
from hypothesis import HealthCheck, settings

# Tests use fixed past dates and the bundled tables, so they neither download nor expire.
iers.conf.auto_download = False
iers.conf.auto_max_age = None

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _docstring_names(request, doctest_namespace):
    """Docstring examples take these imports for granted; the manual spells its own out."""
    doctest_namespace.clear()
    if request.node.path.suffix == ".py":
        doctest_namespace.update(
            u=u, np=np, Time=Time, EarthLocation=EarthLocation, SkyCoord=SkyCoord
        )


@pytest.fixture(scope="session")
def external_data():
    """Find a file that belongs to others, or skip the test."""

    def find(name):
        folder = os.environ.get("GEODETIC_ASTRONOMY_TEST_DATA")
        if not folder:
            pytest.skip("GEODETIC_ASTRONOMY_TEST_DATA is not set")
        found = sorted(Path(folder).rglob(name))
        if not found:
            pytest.fail(f"{name} is not under GEODETIC_ASTRONOMY_TEST_DATA ({folder})")
        return found[0]

    return find
