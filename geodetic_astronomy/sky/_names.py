"""From a star's name to its Hipparcos number."""

import csv
import difflib
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from geodetic_astronomy.exceptions import UnknownTargetError
from geodetic_astronomy.sky import _hipparcos

_LETTER_NAMES = """alpha alf alp, beta bet, gamma gam, delta del, epsilon eps, zeta zet, eta,
theta tet the, iota iot, kappa kap, lambda lam, mu, nu, xi ksi, omicron omi, pi, rho, sigma sig,
tau, upsilon ups, phi, chi, psi, omega ome"""
_GREEK = dict(zip("αβγδεζηθικλμνξοπρστυφχψω", _LETTER_NAMES.split(","), strict=True))
_HIP = re.compile(r"(?:hip)?0*([0-9]{1,9})")


def _key(name: str) -> str:
    """Drop case, accents, spaces and punctuation, and lower any superscript."""
    plain = unicodedata.normalize("NFKD", name).casefold()
    return "".join(character for character in plain if character.isalnum())


def _table(name: str) -> list[dict[str, str]]:
    lines = (Path(__file__).parent / "data" / name).read_text("utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def _spellings(star: dict[str, str], genitives: dict[str, str]) -> Iterator[str]:
    yield from filter(None, star["names"].split("|"))
    letter, index = star["bayer"][:1], star["bayer"][1:]
    letters = [letter, *_GREEK.get(letter, "").split()] if letter else []
    labels = [spelt + suffix for spelt in letters for suffix in {index, ""}]
    for label in filter(None, [*labels, star["flamsteed"]]):
        yield f"{label} {star['constellation']}"
        yield f"{label} {genitives[star['constellation']]}"


@cache
def _index() -> dict[str, list[tuple[int, str]]]:
    """Map each key to the numbers and spellings that share it."""
    genitives = {row["abbreviation"]: row["genitive"] for row in _table("constellations.csv")}
    index = defaultdict(list)
    for star in _table("star_names.csv"):
        for spelling in _spellings(star, genitives):
            index[_key(spelling)].append((int(star["hip"]), spelling))
    return dict(index)


@cache
def designations() -> dict[int, str]:
    """Give each named star the first of its names that leads back to it."""
    found = {}
    for star in _table("star_names.csv"):
        labels = [f"{star[k]} {star['constellation']}" for k in ("bayer", "flamsteed") if star[k]]
        number = int(star["hip"])
        for name in filter(None, [*star["names"].split("|"), *labels]):
            if _choose(name, _index()[_key(name)]) == number:
                found[number] = name
                break
    return found


def _choose(name: str, candidates: list[tuple[int, str]]) -> int:
    """Take the brightest star; but the case of a Latin letter counts, as in b Car and B Car."""
    if len(candidates) == 1:
        return candidates[0][0]

    def rank(candidate: tuple[int, str]) -> tuple[bool, bool, float]:
        number, spelling = candidate
        row = _hipparcos.row_of(number)
        latin = re.match(r"[A-Za-z][0-9]? ", spelling)
        other_case = bool(latin) and spelling[0] != name.strip()[0]
        return other_case, row is None, 0 if row is None else _hipparcos.read("magnitude", row)

    return min(candidates, key=rank)[0]


def _written_number(name: str) -> int | None:
    match = _HIP.fullmatch(_key(name))
    return int(match[1]) if match and not re.search(r"[-.,]\s*\d|\d\s+\d", name) else None


def is_known(name: str) -> bool:
    """Whether a name is a Hipparcos number or leads to one."""
    return _written_number(name) is not None or _key(name) in _index()


def _number(name: str, also: tuple[str, ...]) -> int:
    if (number := _written_number(name)) is not None:
        return number
    key = _key(name)
    if key in _index():
        return _choose(name, _index()[key])
    spellings = {_key(other): other.capitalize() for other in also}
    close = difflib.get_close_matches(key[:60], [*spellings, *_index()], n=3, cutoff=0.7)
    nearest = [spellings.get(other) or _index()[other][0][1] for other in close]
    hint = f"Nearest spellings: {', '.join(nearest)}."
    if not nearest:
        hint = "Give a name such as 'Polaris', 'alpha UMi', '36 UMa' or 'HIP 11767'."
    raise UnknownTargetError(f"Unknown star {name!r}. {hint}")


def find_row(name: str, also: tuple[str, ...] = ()) -> int:
    """Find the catalogue row of a named star; ``also`` are other names worth suggesting."""
    number = _number(name, also)
    row = _hipparcos.row_of(number)
    if row is None:
        raise UnknownTargetError(f"Hipparcos-2 has no astrometry for {name!r} (HIP {number}).")
    return row
