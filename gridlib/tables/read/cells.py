"""What one cell holds: a number, a placeholder, a time, or the words of a name."""

import math
import re
import unicodedata

from gridlib.tables.read.units import UNIT, split_unit


class Stored(str):
    """A number that a workbook held as a number, so that its decimal mark is not in doubt."""


def _spelling(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"[1-9]\d{{0,2}}(?:[{thousands} '’]\d{{3}})+|\d+"
    return re.compile(rf"[+-]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?")


SPELLINGS = {"point": _spelling(".", ","), "comma": _spelling(",", ".")}
PLAIN = {"point": str.maketrans("", "", ", '’"), "comma": str.maketrans(",", ".", ". '’")}
PLACEHOLDER = re.compile(r"(?i)[-–—.?]+|n[/.]?[aed]\.?|nan|null|none|[+-]?inf(inity)?|#[A-Z/0!?]+")
DATE = r"\d{1,4}[./-] ?\d\d?[./-] ?\d{1,4}"
NAMED_DATE = r"(\d\d?\w{0,2}\.?[ /-]?[^\W\d]{3,9}\.?|[^\W\d]{3,9}\.? \d\d?\w{0,2}),?[ /-]?\d{2,4}"
STAMP = re.compile(rf"(?i)((mon|tue|wed|thu|fri|sat|sun)\w*,? )?({DATE}|{NAMED_DATE}(?<=\d\d))")
CLOCK = re.compile(r"(?i)(?<![\d:])(\d\d?)(?::(\d\d)(?::(\d\d(?:[.,]\d+)?))?|(?= ?[ap]\.? ?m\b))")
MONTH = re.compile(r"(?i)jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|\d{4}|" + DATE)
TWICE = "[ABXabx*]"
RESPELLINGS = {
    r"(\d+) ?[年년] ?(\d+) ?[月월] ?(\d+) ?[日일号]?": r"\1-\2-\3 ",
    r"\([月火水木金土日월화수목금토일]\)|(星期|周)[一二三四五六日天]": "",
    r"(?<=\d)[时時点시] ?(\d\d)[分분]?": r":\1",
    r"(?<=\d)[时時点시] ?(\d)[分분]": r":0\1",
    r"(?<=\d)[时時点시]": ":00",
    r"(?<=:\d\d) ?(\d\d)[秒초]": r":\1",
    r"(?:上午|午前|오전) ?([\d:]+)": r" \1 am",
    r"(?:下午|午後|오후) ?([\d:]+)": r" \1 pm",
    r"(?<=\d)h(?=\d\d\b)": ":",
    # The hour that comes twice may be 2A and 2B, or 2 and 2X. The order of the rows says the same.
    rf"(?<!\d)(\d\d?){TWICE}(?=:\d\d|$| ?-)": r"\1",
    r"(?<=\d{4}):(?=\d\d)|(?<=\d{4}-\d\d-\d\d):": " ",
    # The zone Etc/GMT+5 is five hours behind.
    r"Etc/GMT\+|(?i:(?:utc|gmt)[ _]?minus[ _]?)": "UTC-",
    r"Etc/GMT-|(?i:(?:utc|gmt)[ _]?plus[ _]?)": "UTC+",
    r"(?i)(utc|gmt) ?([+-]) ?(?=\d\d?(?:[:.,]\d+|\d\d)?(?:$|[)\]]))": r"\1\2",
    r"(?<=[+-]\d)[.,]5\b": ":30",
}
MAY_NEED_RESPELLING = re.compile(rf"(?i)\dh\d|utc|gmt|\d{TWICE}(?!\w)|\d{{4}}(-..-..)?:")


def number(cell: str, mark: str) -> float:
    """The number in ``cell`` under a decimal mark, or NaN.

    >>> from gridlib.tables.read.cells import number
    >>> number("1.459,75", "comma"), number("1.459", "point"), number("27.10.2024", "comma")
    (1459.75, 1.459, nan)
    """
    if isinstance(cell, Stored):
        return float(cell)
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell.replace("²", "^").replace("³", "^"))
        cell = cell.replace("−", "-")
    return float(cell.translate(PLAIN[mark])) if SPELLINGS[mark].fullmatch(cell) else math.nan


def is_number(cell: str) -> bool:
    """Whether ``cell`` is a number under either decimal mark."""
    return not (math.isnan(number(cell, "point")) and math.isnan(number(cell, "comma")))


def is_date(cell: str) -> bool:
    """Whether ``cell`` starts with something shaped like a date."""
    found = STAMP.match(cell)
    return bool(found and MONTH.search(found[0]) and re.search(r"\d\D+\d", found[0]))


def is_value(cell: str) -> bool:
    """Whether ``cell`` is data rather than a name: a number, a date or a time of day."""
    if is_number(cell) or is_date(cell) or CLOCK.match(cell):
        return True
    # "12 kWh" is a value, but "1000 kWh" is a unit.
    symbol = UNIT.search(cell)
    return bool(symbol and is_number(cell[: symbol.start()].strip()) and words(cell))


def respell_time(cell: str) -> str:
    """Write a date, a time or an offset from UTC the way that the patterns above expect.

    >>> from gridlib.tables.read.cells import respell_time
    >>> respell_time("2024年1月15日13时05分"), respell_time("13h05 (UTC − 3.5)")
    ('2024-1-15 13:05', '13:05 (UTC-3:30)')
    """
    if cell.isascii() and not MAY_NEED_RESPELLING.search(cell):
        return cell
    cell = unicodedata.normalize("NFKC", cell).replace("−", "-")
    for pattern, plain in RESPELLINGS.items():
        cell = re.sub(pattern, plain, cell)
    return cell.strip()


def vocabulary(text: str) -> frozenset[str]:
    """A set of words, written as ``words`` gives them."""
    return frozenset(text.split())


def words(header: str) -> list[str]:
    """The words of a header, without case, accents and unit.

    >>> from gridlib.tables.read.cells import words
    >>> words("OffshoreWindPower (MW)"), words(" Éolien_kwh")
    (['offshore', 'wind', 'power'], ['eolien'])
    """
    before, _, after = split_unit(header)
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z])", " ", f"{before} {after}")
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text).casefold())
    return re.findall(r"[^\W_]+|%", plain)
