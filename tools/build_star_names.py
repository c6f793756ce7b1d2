"""Build the table of star names from the cross index of the npm package d3-celestial.

npm pack d3-celestial@0.7.35 && tar xzf d3-celestial-0.7.35.tgz
python tools/build_star_names.py package/data
"""

import csv
import json
import sys
from pathlib import Path

DATA = Path(__file__).parents[1] / "geodetic_astronomy" / "sky" / "data"
CREDIT = "# From d3-celestial, copyright (c) 2015 Olaf Frohn, BSD-3-Clause. Built by {}.\n"

# Slips of the source, by Hipparcos number and by constellation.
BAYER = {"20535": "υ3", "37229": "k1"}
GENITIVE = {"Cru": "Crucis", "CrA": "Coronae Australis"}
# Names that the source gives to several stars, of which usage has not chosen the brightest.
NOT_THE_NAMESAKE = {"107418", "19343", "15474", "18246", "20042"}
# Spellings of the nautical almanacs and of common use.
OTHER_NAMES = {
    "3179": "Schedar",
    "3419": "Deneb Kaitos",
    "9640": "Almaak",
    "15863": "Mirphak",
    "25428": "Alnath",
    "62434": "Becrux",
    "67301": "Benetnasch",
    "68702": "Agena",
    "70890": "Proxima Centauri",
    "71683": "Rigil Kent",
    "76267": "Gemma",
    "87833": "Etamin",
}


def write(name: str, rows: list[list[str]]) -> None:
    """Write one table under its credit."""
    with open(DATA / name, "w", encoding="utf-8", newline="") as file:
        file.write(CREDIT.format("tools/build_star_names.py"))
        csv.writer(file, lineterminator="\n").writerows(rows)


def main(source: Path) -> None:
    """Write the names and the constellations."""
    rows = [["hip", "names", "bayer", "flamsteed", "constellation"]]
    for hip, star in json.loads((source / "starnames.json").read_text("utf-8")).items():
        names = [] if hip in NOT_THE_NAMESAKE else [star.get("name", "")]
        names = "|".join(filter(None, [*names, OTHER_NAMES.get(hip)]))
        bayer, flamsteed = BAYER.get(hip, star.get("bayer", "")), star.get("flam", "")
        if names or bayer or flamsteed:
            rows.append([hip, names, bayer, flamsteed, star.get("c", "")])
    write("star_names.csv", rows)

    features = json.loads((source / "constellations.json").read_text("utf-8"))["features"]
    genitives = {feature["id"]: feature["properties"]["gen"] for feature in features} | GENITIVE
    write("constellations.csv", [["abbreviation", "genitive"], *map(list, genitives.items())])


if __name__ == "__main__":
    main(Path(sys.argv[1]))
