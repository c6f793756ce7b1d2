"""Today's physical constants, as floats in astronomical units and days."""

import erfa

from geodetic_astronomy._core.quantities import ARCSEC

AU_METRES = erfa.DAU
#: In au per day.
SPEED_OF_LIGHT = erfa.DC
#: 2GM/c² of the Sun, in au.
SCHWARZSCHILD_RADIUS = erfa.SRS
#: In au.
SOLAR_RADIUS = 695.7e6 / AU_METRES
#: In radians per day of UT1.
EARTH_ROTATION_RATE = erfa.D2PI * 1.00273781191135448
#: The constant that the Earth's actual velocity implies (Ogrizović §5.3.1), in radians.
ABERRATION_CONSTANT = 20.49552 * ARCSEC
