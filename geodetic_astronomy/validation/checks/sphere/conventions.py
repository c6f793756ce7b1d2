"""The converters to and from the books' conventions."""

import astropy.units as u
import erfa
import numpy as np
from astropy.units import Quantity

from geodetic_astronomy.sphere.conventions import (
    arc_to_time,
    azimuth_from_north,
    azimuth_from_south,
    complement,
    east_longitude,
    gon,
    time_to_arc,
    west_longitude,
)
from geodetic_astronomy.validation._check import check
from geodetic_astronomy.validation._oracles import angles, miss, rad, turn, unit_vector
from geodetic_astronomy.validation._sample import Sample


@check(
    azimuth_from_south,
    also=[azimuth_from_north],
    oracle="erfa.s2c on axes towards south and west",
    domain="the whole circle, in degrees and in gon",
    bound=1 * u.uas,
)
def azimuths(sample: Sample) -> Quantity:
    az, level = sample.longitudes(), 0 * u.deg
    from_south = unit_vector(az, level) * [-1, -1, 1]
    in_gon = rad(angles(from_south)[0]) * 200 / np.pi * gon
    there, back = azimuth_from_south(az), azimuth_from_north(in_gon)
    return Quantity([miss((there, level), from_south), turn(back - az)])


@check(
    west_longitude,
    also=[east_longitude],
    oracle="erfa.s2c on an axis towards 90° west",
    domain="the whole circle",
    bound=1 * u.uas,
)
def longitudes(sample: Sample) -> Quantity:
    east = sample.longitudes()
    west = angles(unit_vector(east, 0 * u.deg) * [1, -1, 1])[0]
    return turn(Quantity([west_longitude(east) - west, east_longitude(west) - east]))


@check(time_to_arc, also=[arc_to_time], oracle="erfa.tf2a", domain="0 to 24 h", bound=1 * u.uas)
def time_and_arc(sample: Sample) -> Quantity:
    seconds = sample.uniform(0, 86399.999)
    hours, minutes = (seconds // 3600).astype(int), (seconds // 60 % 60).astype(int)
    arc = erfa.tf2a("+", hours, minutes, seconds % 60) * u.rad
    back = (arc_to_time(arc).to_value(u.s) - seconds) * erfa.DS2R * u.rad
    return Quantity([time_to_arc(seconds * u.s) - arc, back])


@check(complement, oracle="erfa.sepp from the pole", domain="±90°, both ways", bound=1 * u.uas)
def complements(sample: Sample) -> Quantity:
    az, alt = sample.sky()
    distance = miss((az, alt), [0.0, 0.0, 1.0])
    return Quantity([complement(alt) - distance, complement(distance, inverse=True) - alt])
