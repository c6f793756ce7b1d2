"""Print a page of an almanac: sidereal time, the Sun, day numbers, stars or Polaris."""

import argparse
from typing import Any

import astropy.units as u
from astropy.table import QTable
from astropy.time import Time

from geodetic_astronomy.cli import _arguments, _catalogue, _pages
from geodetic_astronomy.cli._output import protect
from geodetic_astronomy.cli._pages import Column, decimal, sexagesimal, text
from geodetic_astronomy.planning._stamps import stamps

_TITLES = {
    "sidereal": "Greenwich sidereal time",
    "sun": "The Sun",
    "day-numbers": "Day numbers",
    "stars": "Apparent places",
    "polaris": "Apparent place of Polaris",
    "polaris-azimuth": "Azimuth and altitude of the pole star",
    "seasons": "Equinoxes and solstices",
}
_DATED = ("sidereal", "sun", "day-numbers", "stars", "polaris")
_OWNERS = {
    "month": (*_DATED, "polaris-azimuth"),
    "day": (*_DATED, "polaris-azimuth"),
    "step": (*_DATED, "polaris-azimuth"),
    "star": ("stars", "polaris-azimuth"),
    "magnitude": ("stars",),
    "at_transit": ("stars", "polaris"),
    "lat": ("polaris-azimuth",),
    "equinox": ("day-numbers",),
    "before_1960": ("day-numbers",),
    "catalogue": ("stars", "polaris", "polaris-azimuth"),
}
_BRIGHTEST = 1.5
_SECOND_OF_TIME = 15 * u.arcsec


def _step(given: str) -> u.Quantity:
    for suffix, unit in (("min", u.min), ("h", u.h), ("d", u.d)):
        if given.endswith(suffix):
            return _arguments.number(given.removesuffix(suffix)) * unit
    return _arguments.number(given) * u.d


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags."""
    add = parser.add_argument
    add("page", type=str.lower, choices=list(_TITLES))
    add("--year", type=int, required=True, help="Gregorian")
    add("--month", type=int, help="only this month, 1 to 12")
    add("--day", type=int, help="only this day of the month")
    add("--step", type=_step, help="such as 10d, 1h or 20min (default 1d; for stars 10d)")
    add("--scale", type=str.lower, choices=("ut1", "utc", "tt"), default="ut1", help="default ut1")
    stars = parser.add_mutually_exclusive_group().add_argument
    stars(
        "--star", action="append", metavar="NAME", help="a star, the Moon or a planet; repeatable"
    )
    stars("--magnitude", type=_arguments.number, help=f"all stars to this (default {_BRIGHTEST})")
    add("--at-transit", action="store_true", default=None, help="at upper transit at Greenwich")
    add("--lat", type=_arguments.latitude, help="the latitude, for polaris-azimuth")
    add("--equinox", help="of the day numbers, such as B1950 (default: nearest start of a year)")
    add("--before-1960", action="store_true", default=None, help="day numbers of the older kind")
    _arguments.add_system(parser)
    _pages.add_output(parser)
    _catalogue.add_catalogue(parser)


def _equinox(given: str | None) -> Time | None:
    try:
        return None if given is None else Time(given.strip().upper(), scale="tt")
    except ValueError:
        raise ValueError(f"--equinox: {given!r} is not an epoch, such as B1950 or J2000") from None


def _pole_star(arguments: argparse.Namespace) -> QTable:
    from geodetic_astronomy.planning.almanac import almanac_dates, pole_star_page

    if arguments.lat is None:
        raise ValueError("The page polaris-azimuth needs --lat")
    if len(arguments.star or ()) > 1:
        raise ValueError("The page polaris-azimuth takes one --star")
    days = almanac_dates(arguments.year, arguments.month, arguments.day, scale=arguments.scale)
    step, middle = 20 * u.min if arguments.step is None else arguments.step, days[len(days) // 2]
    table = pole_star_page(
        middle,
        arguments.lat,
        pole_star=arguments.star and arguments.star[0],
        step=step.to_value(u.h) * u.hourangle,
        constant_system=arguments.system,
    )
    table.meta |= {"date": stamps(middle)[0], "latitude_deg": float(arguments.lat.deg)}
    return table


def _table(arguments: argparse.Namespace) -> QTable:
    from geodetic_astronomy.observing._target import stars_brighter_than
    from geodetic_astronomy.planning import almanac
    from geodetic_astronomy.planning.seasons import season_starts

    page, system = arguments.page, {"constant_system": arguments.system}
    if page == "polaris-azimuth":
        return _pole_star(arguments)
    if page == "seasons":
        seasons = season_starts(arguments.year, scale=arguments.scale, **system)
        times = Time(list(seasons))
        times.format = "iso" if arguments.year >= 1000 else "jd"
        return QTable({"season": seasons._fields, "time": times})
    step = (10 if page == "stars" else 1) * u.d if arguments.step is None else arguments.step
    date = arguments.year, arguments.month, arguments.day
    time = almanac.almanac_dates(*date, step=step, scale=arguments.scale)
    if page == "sidereal":
        return almanac.sidereal_time_page(time, **system)
    if page == "sun":
        return almanac.sun_page(time, **system)
    if page == "day-numbers":
        options = {"equinox": _equinox(arguments.equinox), "before_1960": arguments.before_1960}
        return almanac.day_number_page(time, **options, **system)
    names = ["Polaris"] if page == "polaris" else arguments.star
    if names is None:
        faintest = _BRIGHTEST if arguments.magnitude is None else arguments.magnitude
        names = stars_brighter_than(faintest)[0]
        if not len(names):
            raise ValueError(f"No star is as bright as magnitude {faintest:g}")
    if len(names) * len(time) > 2_000_000:
        raise ValueError("That is over two million rows: ask for fewer stars or dates")
    return almanac.apparent_place_page(names, time, at_transit=bool(arguments.at_transit), **system)


def _dates(time: Time) -> list[str]:
    cells = stamps(time, 0, " ")
    for nothing in (" 00:00:00", ":00"):
        if all(cell.endswith(nothing) for cell in cells):
            return [cell.removesuffix(nothing) for cell in cells]
    return cells


def _minutes(values: Any) -> list[str]:
    cells = sexagesimal(2, u.h, "+")(values)
    return [f"{cell[0]}{int(cell[3:5])} {cell[6:]}" for cell in cells]


def _columns(table: QTable, scale: str) -> dict[str, Column]:
    def hours(heading: str, digits: int = 3) -> Column:
        return Column(f"{heading} (h m s)", sexagesimal(digits, u.hourangle, turn=24), u.deg)

    def degrees(heading: str, digits: int, sign: str = "") -> Column:
        return Column(f"{heading} (° ′ ″)", sexagesimal(digits, u.deg, sign, 360), u.deg)

    known = {
        "star": Column("star", text),
        "season": Column("", lambda names: [name.replace("_", " ").capitalize() for name in names]),
        "time": Column(scale.upper(), _dates),
        "apparent_sidereal_time": hours("apparent"),
        "mean_sidereal_time": hours("mean"),
        "equation_of_equinoxes": Column("eq. of equinoxes (s)", decimal(3, u.s, "+"), u.s),
        "ra": hours("RA"),
        "dec": degrees("Dec", 2, "+"),
        "greenwich_hour_angle": degrees("GHA", 1),
        "equation_of_time": Column("true − mean (m s)", _minutes, u.s),
        "semidiameter": Column("SD (″)", decimal(2, u.arcsec), u.arcsec),
        "distance": Column("dist. (au)", decimal(7, u.au), u.au),
        "equinox": Column("equinox", text),
        "tau": Column("τ", decimal(4, sign="+")),
        **{x: Column(f"{x} (″)", decimal(3, u.arcsec, "+"), u.arcsec) for x in "ABCDi"},
        **{x: Column(f"{x} (s)", decimal(4, _SECOND_OF_TIME, "+"), u.arcsec) for x in "Ef"},
        **{x: Column(f"{x} (″)", decimal(3, u.arcsec), u.arcsec) for x in "gh"},
        **{x: hours(x, 0) for x in "GH"},
        "sidereal_time": hours("local sidereal time", 0),
        "ha": hours("hour angle", 0),
        "az": degrees("azimuth", 0),
        "alt": degrees("altitude", 0),
        "correction": Column("|latitude| − altitude (′)", decimal(2, u.arcmin, "+"), u.arcmin),
    }
    if "A" in table.colnames and table["A"].unit is None:
        known["A"] = Column("A", decimal(5, sign="+"))
    return {name: known[name] for name in table.colnames}


def run(arguments: argparse.Namespace) -> int:
    """Print the page."""
    page = arguments.page
    for option, pages in _OWNERS.items():
        if getattr(arguments, option) is not None and page not in pages:
            raise ValueError(f"--{option.replace('_', '-')} has no effect on the page {page}")
    _pages.file_format(arguments)
    protect([arguments.catalogue], {"--output": arguments.output})
    with _catalogue.catalogue_in_use(arguments):
        table = _table(arguments)
    heading = {"page": page, "year": arguments.year, "scale": arguments.scale}
    heading |= {"constant_system": arguments.system, **table.meta}
    above = f"{_TITLES[page]}, {arguments.year}, in the system {arguments.system}"
    if arguments.at_transit:
        above += ", at upper transit at Greenwich"
    if page == "polaris-azimuth":
        above += f"\n{heading['star']} on {heading['date'].partition('T')[0]}"
        above += f" from latitude {arguments.lat.deg:g}°, without refraction"
    left = 2 if table.colnames[0] in ("star", "season") else int(page != "polaris-azimuth")
    _pages.deliver(
        arguments, table, _columns(table, arguments.scale), heading, above=above, left=left
    )
    return 0
