"""A field book as text: from a file as people save it, or from a table, to keys and cells."""

from __future__ import annotations

import codecs
import csv
import os
import re
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import astropy.units as u
import numpy as np
from astropy.table import Table
from astropy.time import Time, TimeDelta

MAX_BYTES = 50_000_000
#: Free text, which the reports repeat.
DESCRIPTIONS = ("title", "station", "mark", "observer", "instrument", "note")
_DELIMITERS = ",;\t|"
# The names of the columns must come within so many lines.
_MAX_PREAMBLE = 2000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# A degree sign after a digit, or a Greek letter before a constellation, gives a code page away.
_CODE_PAGES = (
    (rb"\d ?\xf8", "cp437"),
    (rb"\d ?\xa1", "mac-roman"),
    (rb'(?m)(?:^|[,;\t|"]) *[\xe1-\xf9]\d? ?[A-Z]', "cp1253"),
)
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a")) | dict.fromkeys(
    map(ord, "\xa0\u2007\u2009\u202f"), " "
)
_KEY = re.compile(r"([^\W\d][^:=]{0,59}?) ?[:=] *(.*)", re.DOTALL)
_NUMERIC = re.compile(r"[+\-−]? ?\.?\d")
_WITH_UNIT = re.compile(r"(.*?) ?[\[(]([^\[\]()]*)[\])]")


class Key(NamedTuple):
    """A line above the table, or an entry of a table's ``meta``."""

    name: str
    text: str
    #: Such as "line 3".
    where: str
    #: What stands in brackets after the name.
    unit: str = ""


@dataclass
class Sheet:
    """What a book says, not yet understood."""

    keys: list[Key] = field(default_factory=list)
    #: Name and unit; the unit is "" unless the heading gives one.
    columns: list[tuple[str, str]] = field(default_factory=list)
    #: A list of cells for each column.
    cells: list[list[str]] = field(default_factory=list)
    #: The line of the file that each row came from; empty for a table.
    lines: list[int] = field(default_factory=list)
    #: Whether a comma in a number can be nothing but a decimal sign.
    decimal_comma: bool = False
    title: str = ""
    warnings: list[str] = field(default_factory=list)
    #: Sentences on lines that were passed over but could matter.
    ignored: list[str] = field(default_factory=list)


def plain_name(text: str) -> str:
    """Make ``Eye height`` and ``eye-height`` into ``eye_height``."""
    name = re.sub(r"[\s_\-−–]+", "_", text.strip(" \t#'\"").casefold())
    return name.replace("center", "centre")


def _heading(text: str) -> tuple[str, str]:
    match = _WITH_UNIT.fullmatch(text.strip()) if len(text) < 100 else None
    return (plain_name(match[1]), match[2].strip()) if match else (plain_name(text), "")


def _decoded(data: bytes, warnings: list[str]) -> str:
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise ValueError("The file is a workbook or an archive; save the sheet as CSV")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    start = data[:400]
    if encoding is None and start.count(0) > len(start) / 4:
        encoding = "utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise ValueError(f"The file is not valid {encoding} at byte {error.start}") from None
    if stated := re.search(rb"(?i)#[ \t]*encoding[ \t]*[:=][ \t,;]*([\w\-]+)", data):
        name = stated[1].decode()
        try:
            return data.decode(name)
        except (LookupError, UnicodeError):
            raise ValueError(f"key encoding: the file cannot be read as {name!r}") from None
    guess = next((name for sign, name in _CODE_PAGES if re.search(sign, data)), "cp1252")
    text = data.decode(guess, errors="replace")
    if re.search(r"[^\x00-\x7f°º´’‘”“–\xa0]", text):
        warnings.append(
            f"The file is not Unicode and was read as {guess}. If names look wrong, "
            "state the code page, as in '# encoding: cp1250'."
        )
    return text


def _split(line: str, delimiter: str) -> list[str]:
    """Split one line. A seconds mark at the end of a cell is no quotation mark."""
    if '"' not in line:
        return [cell.strip() for cell in line.split(delimiter)]
    return [
        cell.strip()
        for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    ]


def _find_headings(lines: list[str], known: Collection[str]) -> tuple[int, str]:
    """Give the line that names the columns, and its delimiter."""
    fallback = None
    for index, line in enumerate(lines[:_MAX_PREAMBLE]):
        if len(line) > 20_000:
            raise ValueError(f"line {index + 1} is too long for the head of a field book")
        for delimiter in _DELIMITERS:
            cells = [cell for cell in _split(line, delimiter) if cell]
            count = sum(_heading(cell)[0] in known for cell in cells)
            remark = line.lstrip(' "').startswith("#")
            if count >= 2 and (count == len(cells) or not remark):
                return index, delimiter
            if count and len(cells) > 1 and not remark and fallback is None:
                fallback = index, delimiter
    if fallback is None:
        raise ValueError(
            "No line names the columns, as 'time,target,zenith' would; "
            "separate them with commas, semicolons or tabs"
        )
    return fallback


def _remark(line: str, delimiter: str) -> str:
    """Undo what a spreadsheet does to a line of text: quoting, padding, splitting into cells."""
    cells = next(csv.reader([line.strip(" ")], delimiter=delimiter), [])
    return delimiter.join(cells).lstrip(f" '#{delimiter}").rstrip(f" ,;{delimiter}")


def _mind_missing_colon(
    sheet: Sheet, text: str, where: str, keys: Collection[str], marked: bool
) -> None:
    """Refuse ``# height 253``; only warn of what may as well be a title."""
    for gap in reversed(list(re.finditer(r"[ ,;|]+", text[:60]))):
        name, value = _heading(text[: gap.start()])[0], text[gap.end() :]
        if name not in keys or name in DESCRIPTIONS:
            continue
        if marked and _NUMERIC.match(value):
            raise ValueError(
                f"{where}, key {name}: the colon is missing; write '# {name}: …', "
                "or begin a line of text with '# note:'"
            )
        if _NUMERIC.match(value) or " " not in value:
            sheet.ignored.append(f"{where.capitalize()} has no colon, so it is not the key {name}.")
        return


def _take_remark(
    sheet: Sheet, line: str, where: str, delimiter: str, keys: Collection[str]
) -> bool:
    """Note a line that states a key. Without its ``#`` only a known key counts as one."""
    # The name and the value may stand in cells of their own.
    apart = rf"^([^:={delimiter}]{{1,60}}?) {{0,9}}[:=]? {{0,9}}[{delimiter}]+"
    text = " ".join(re.sub(apart, r"\1:", _remark(line, delimiter)).split())
    match = _KEY.fullmatch(text)
    name, unit, value = (*_heading(match[1]), match[2]) if match else ("", "", "")
    if name not in keys:
        marked = line.lstrip(f" '\"{delimiter}").startswith("#")
        _mind_missing_colon(sheet, text, where, keys, marked)
        prose = name.count("_") > 2 and not _NUMERIC.match(value)
        if not (name and marked and re.search("[:=]", line)) or prose:
            return False
    sheet.keys.append(Key(name, value, where, unit))
    return True


def _records(lines: list[str], first: int, delimiter: str) -> Any:
    """Give each line's number, text and cells, joining the lines of a quoted cell."""
    index = first
    while index < len(lines):
        line, number = lines[index], index + 1
        index += 1
        if '"' not in line or line.lstrip().startswith("#"):
            yield number, line, [cell.strip() for cell in line.split(delimiter)]
            continue
        rest = (lines[each] + "\n" for each in range(number - 1, len(lines)))
        reader = csv.reader(rest, delimiter=delimiter, skipinitialspace=True)
        cells = next(reader)
        if reader.line_num > 1 or cells[-1].endswith("\n"):
            # A stray mark would swallow the rows after it; a true one is closed in due form.
            whole = lines[number - 1 : number - 1 + reader.line_num]
            closed = re.match(rf'(?:[^"]|"")*" *(?:[{delimiter}]|$)', whole[-1])
            if not closed or any(each.count(delimiter) >= len(cells) - 1 for each in whole[1:]):
                raise ValueError(f"line {number}: a quotation mark is not closed")
        index += reader.line_num - 1
        yield number, line, [" ".join(cell.split()) for cell in cells]


def _from_text(text: str, keys: Collection[str], columns: Collection[str]) -> Sheet:
    lines = re.split(r"\r*\n|\r|\x85|\u2028", text.translate(_INVISIBLE))
    at, delimiter = _find_headings(lines, columns)
    sheet = Sheet(decimal_comma=delimiter != ",")
    for number, line in enumerate(lines[:at], 1):
        if not _take_remark(sheet, line, f"line {number}", delimiter, keys):
            title = "" if line.lower().strip('"').startswith("sep=") else _remark(line, delimiter)
            sheet.title = sheet.title or " ".join(title.split())
    headings = _split(lines[at], delimiter)
    width = max(place for place, heading in enumerate(headings, 1) if heading)
    sheet.columns = [_heading(heading) for heading in headings[:width]]
    sheet.cells = [[] for _ in range(width)]
    remarks = []
    for number, line, cells in _records(lines, at + 1, delimiter):
        if not any(cells) or cells == headings or not line.strip(f"-=: {delimiter}"):
            continue
        if cells[0].startswith("#") and not re.match(r"#(N/A|[A-Z/0]+[!?]|#{3,})$", cells[0]):
            if not _take_remark(sheet, line, f"line {number}", delimiter, keys) and any(cells[1:]):
                remarks.append(str(number))
            continue
        if any(cells[width:]):
            hint = "; with decimal commas, separate by semicolons" if delimiter == "," else ""
            count = max(place for place, cell in enumerate(cells, 1) if cell)
            raise ValueError(
                f"row {len(sheet.lines) + 1} (line {number}): {count} cells under "
                f"{width} column names{hint}"
            )
        for column, cell in zip(sheet.cells, cells + [""] * (width - len(cells)), strict=False):
            column.append(cell)
        sheet.lines.append(number)
    if remarks:
        listed = ", ".join(remarks[:10]) + (", …" if remarks[10:] else "")
        sheet.warnings.append(f"Lines that begin with # are remarks, not rows: {listed}.")
    return sheet


def _texts(values: Any) -> tuple[list[str], str]:
    """Spell out a column or a single value in full precision, and give its unit."""
    if isinstance(values, TimeDelta):
        values = values.to(u.s)
    if isinstance(values, Time):
        values = values if values.scale in ("utc", "ut1") else values.utc
        mask = np.ravel(values.mask)
        stamps = np.ravel(np.asarray(Time(values, precision=9).isot)).tolist()
        return ["" if gap else each for each, gap in zip(stamps, mask, strict=True)], ""
    unit = getattr(values, "unit", None)
    plain = np.ravel(np.asarray(values))
    mask = np.broadcast_to(np.ravel(getattr(values, "mask", False)), plain.shape)
    items = plain.astype(str).tolist() if plain.dtype.kind in "MS" else plain.tolist()
    texts = [
        "" if gap or item is None or item != item else str(item).strip()
        for item, gap in zip(items, mask, strict=True)
    ]
    return texts, "" if unit is None else str(unit)


def _from_table(table: Table, keys: Collection[str]) -> Sheet:
    sheet = Sheet()
    for name, value in table.meta.items():
        if name == "comments":  # where astropy's CSV reader leaves the lines above the table
            for line in value:
                _take_remark(sheet, f"# {' '.join(str(line).split())}", "meta", ",", keys)
        else:
            (texts, unit), (key, stated) = _texts(value), _heading(str(name))
            sheet.keys.append(Key(key, f"{', '.join(texts)} {unit}".strip(), "meta", stated))
    for name in table.colnames:
        texts, unit = _texts(table[name])
        if len(texts) != len(table):
            raise ValueError(f"column {name}: each row must hold one value")
        heading, stated = _heading(name)
        sheet.columns.append((heading, unit or stated))
        sheet.cells.append(texts)
        if isinstance(table[name], Time) and table[name].scale == "ut1":
            sheet.keys.append(Key("time_scale", "ut1", f"column {name}"))
    return sheet


def _bytes(source: Any) -> bytes | str:
    if hasattr(source, "read"):
        data = source.read(MAX_BYTES + 1)
    elif os.stat(source).st_size > MAX_BYTES:
        data = None
    else:
        with open(source, "rb") as file:
            data = file.read(MAX_BYTES + 1)
    if data is None or len(data) > MAX_BYTES:
        raise ValueError(f"The field book is larger than the limit of {MAX_BYTES // 10**6} MB")
    return data


def read_sheet(source: Any, keys: Collection[str], columns: Collection[str]) -> Sheet:
    """Read a path, an open file or a table; ``keys`` and ``columns`` are the names to look for."""
    if isinstance(source, Table):
        return _from_table(source, keys)
    if not isinstance(source, str | os.PathLike) and not hasattr(source, "read"):
        got = type(source).__name__
        raise TypeError(f"source must be a path, an open file or an astropy Table; got {got}")
    data, warnings = _bytes(source), list[str]()
    text = data if isinstance(data, str) else _decoded(data, warnings)
    if not text.strip():
        raise ValueError("The field book is empty")
    if "\0" in text.rstrip("\0"):
        raise ValueError("The file is not text; save the field book as CSV")
    if text.lstrip("\ufeff").startswith("# %ECSV"):
        try:
            table = Table.read(text.lstrip("\ufeff").splitlines(), format="ascii.ecsv")
        except Exception as error:  # the YAML in its head can fail in many ways
            raise ValueError(f"The ECSV file cannot be read: {error}") from None
        sheet = _from_table(table, keys)
    else:
        try:
            sheet = _from_text(text.rstrip("\0"), keys, columns)
        except csv.Error as error:
            raise ValueError(f"A quotation mark is not closed: {error}") from None
    sheet.warnings += warnings
    return sheet
