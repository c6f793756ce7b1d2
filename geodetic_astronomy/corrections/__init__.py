"""The effects that displace a star.

Refraction
    `refraction` (rigorous), `refraction_formulas`, `refraction_tables`, `refraction_layers`,
    `refraction_equatorial`
The weather, and the dip of the sea horizon
    `atmosphere`, `dip`
Parallax and distance
    `parallax` (rigorous), `annual_parallax`, `diurnal_parallax`, `distances`
Aberration
    `aberration` (rigorous), `annual_aberration`, `diurnal_aberration`
Light time, and the deflection of light
    `light_time`, `deflection`
Precession
    `precession` (rigorous), `precession_rates`, `annual_precession`, `variations`
Nutation
    `nutation` (rigorous), `nutation_series`
A star's own motion
    `space_motion` (rigorous), `proper_motion`, `proper_motion_from_places`, `stellar_velocity`

Three functions share their module's name, and are reached through it: ``light_time.light_time``,
``annual_precession.annual_precession`` and ``precession_rates.precession_rates``.
"""

# ruff: noqa: F403
from typing import TYPE_CHECKING

from geodetic_astronomy._core.lazy import lazy_names

if TYPE_CHECKING:  # a * would hide the module of a function that shares its name
    from .aberration import *
    from .annual_aberration import *
    from .annual_parallax import *
    from .annual_precession import EclipticRates as EclipticRates
    from .annual_precession import EquatorialRates as EquatorialRates
    from .annual_precession import annual_lunisolar_precession as annual_lunisolar_precession
    from .annual_precession import annual_planetary_precession as annual_planetary_precession
    from .annual_precession import annual_precession_ecliptic as annual_precession_ecliptic
    from .annual_precession import precess_mid_epoch as precess_mid_epoch
    from .atmosphere import *
    from .deflection import *
    from .dip import *
    from .distances import *
    from .diurnal_aberration import *
    from .diurnal_parallax import *
    from .light_time import emission_time as emission_time
    from .light_time import planetary_aberration_first_order as planetary_aberration_first_order
    from .nutation import *
    from .nutation_series import *
    from .parallax import *
    from .precession import *
    from .precession_rates import PrecessionElements as PrecessionElements
    from .precession_rates import PrecessionRates as PrecessionRates
    from .precession_rates import mean_obliquity_bessel as mean_obliquity_bessel
    from .precession_rates import precession_elements_newcomb as precession_elements_newcomb
    from .precession_rates import precession_rates_bessel as precession_rates_bessel
    from .proper_motion import *
    from .proper_motion_from_places import *
    from .refraction import *
    from .refraction_equatorial import *
    from .refraction_formulas import *
    from .refraction_layers import *
    from .refraction_tables import *
    from .space_motion import *
    from .stellar_velocity import *
    from .variations import *
else:
    __getattr__, __dir__ = lazy_names(__name__)
