"""Woolard's series against another program's, closely enough to fix every coefficient."""

import astropy.units as u
import numpy as np
from astropy.time import Time

from geodetic_astronomy.corrections.nutation import nutate

# From python-casacore 3.8.1, converting directions from BMEAN to BTRUE. For each MJD (TDB), in
# arcseconds: the right ascension and declination of (0°, 0°), and the declination of (90°, 0°).
CASACORE = {
    15020.0: (16.01507235, 6.94749267, -2.26731586),
    21000.25: (11.92291413, 5.17223034, 4.75257576),
    27500.5: (10.89191028, 4.72461739, 7.39359459),
    33282.0: (-3.03376426, -1.31585225, 8.34351991),
    38761.75: (-15.17372546, -6.58011269, 0.77670943),
    44000.0: (-5.32360676, -2.30808842, -8.90854380),
}


def test_woolards_nutation_is_casacores():
    time = Time(list(CASACORE), format="mjd", scale="tt")
    ra, dec = nutate([[0], [90]] * u.deg, 0 * u.deg, time, constant_system="newcomb")
    found = np.column_stack([ra[0].wrap_at("180d").arcsec, *dec.arcsec])
    np.testing.assert_allclose(found, list(CASACORE.values()), rtol=0, atol=1e-7)
