"""The flags that several commands share."""

import argparse
import math
import re
import warnings

import astropy.units as u
from astropy.coordinates import Angle, EarthLocation
from astropy.time import Time
from astropy.utils.exceptions import AstropyWarning
from erfa import ErfaWarning

from geodetic_astronomy.constants.systems import CONSTANT_SYSTEMS
from geodetic_astronomy.corrections.atmosphere import Atmosphere
from geodetic_astronomy.fieldbook._reading import _values


def number(text: str) -> float:
    """Read a finite number."""
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number")
    return value


def angle(text: str) -> Angle:
    """Read degrees, as 44.8, 44:48:13, "44 48 13" or 44d48m13s, or hours as 1h22m."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", AstropyWarning)  # astropy only warns of 60 minutes
            value = Angle(text.strip(), u.deg)
    except (ValueError, AstropyWarning) as error:
        cause = str(error).split(" at col")[0].split(" in angle")[0]
        raise argparse.ArgumentTypeError(f"{text!r} is not an angle: {cause}") from None
    return value


def _coordinate(parse: _values.Parser, text: str) -> Angle:
    try:
        return Angle(round(math.degrees(parse(text, _values.Style())), 12), u.deg)
    except ValueError as error:
        raise argparse.ArgumentTypeError(f"{text!r} {error}") from None


def latitude(text: str) -> Angle:
    """Read a latitude as a field book has it, with a sign or with N or S."""
    return _coordinate(_values.latitude, text)


def longitude(text: str) -> Angle:
    """Read a longitude as a field book has it, with a sign or with E or W."""
    return _coordinate(_values.longitude, text)


def read_time(text: str, scale: str, flag: str = "--time") -> Time:
    """Read an ISO date and time."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("error", ".*(after end of day|both of next two)", ErfaWarning)
            return Time(text.strip().replace(" ", "T"), format="isot", scale=scale)
    except ErfaWarning:
        raise ValueError(f"{flag}: {text!r} has a second that its minute does not have") from None
    except ValueError as error:
        field = re.search(r"bad (year|month|day|hour|minute|second)", str(error))
        cause = f"has no such {field[1]}" if field else "is not a date and time"
        raise ValueError(f"{flag}: {text!r} {cause}; write one as 2020-03-01T20:00:00") from None


def add_site(parser: argparse.ArgumentParser) -> None:
    """Add ``--lat``, ``--lon`` and ``--height``."""
    parser.add_argument("--lat", type=latitude, required=True, help="such as 44.8, 44:48:13, 33.9S")
    parser.add_argument("--lon", type=longitude, required=True, help="longitude, positive east")
    parser.add_argument("--height", type=number, default=0.0, help="in metres (default 0)")


def site(arguments: argparse.Namespace) -> EarthLocation:
    """Read the flags of `add_site`."""
    if not -12_000 <= arguments.height <= 100_000:
        raise ValueError(f"--height must lie between −12000 and 100000 m; got {arguments.height:g}")
    return EarthLocation.from_geodetic(arguments.lon, arguments.lat, arguments.height * u.m)


def add_system(parser: argparse.ArgumentParser) -> None:
    """Add ``--system``."""
    parser.add_argument(
        "--system",
        type=str.lower,
        choices=list(CONSTANT_SYSTEMS),
        default="iau2006",
        help="the constant system (default iau2006)",
    )


def add_weather(parser: argparse.ArgumentParser) -> None:
    """Add ``--pressure``, ``--temperature`` and ``--humidity``."""
    parser.add_argument("--pressure", type=number, help="in hPa; without it, no refraction")
    parser.add_argument("--temperature", type=number, help="in °C (default 10)")
    parser.add_argument("--humidity", type=number, help="relative, 0 to 1 (default 0)")


def atmosphere(arguments: argparse.Namespace) -> Atmosphere | None:
    """Read the flags of `add_weather`."""
    if arguments.pressure is None:
        if arguments.temperature is not None or arguments.humidity is not None:
            raise ValueError("--temperature and --humidity have no effect without --pressure")
        return None
    temperature = 10 if arguments.temperature is None else arguments.temperature
    return Atmosphere(arguments.pressure * u.hPa, temperature * u.deg_C, arguments.humidity or 0)
