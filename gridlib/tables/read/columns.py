"""Choose columns: those that the user names, or those whose names leave no doubt."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from gridlib.errors import InputError
from gridlib.tables.messages import listed, option, setting, warn
from gridlib.tables.read.cells import vocabulary, words
from gridlib.tables.read.table import Table
from gridlib.tables.read.units import split_unit

KINDS = {
    "renewable": vocabulary("renewable renewables erneuerbare"),
    "wind": vocabulary("wind windpower eolien"),
    "solar": vocabulary("solar pv photovoltaic photovoltaics photovoltaik solaire"),
    "load": vocabulary("load regular demand consumption netzlast verbrauch consommation"),
}
ROLES = {"renewable": ("renewable", "wind", "solar"), "regular": ("load",)}
PARTS = vocabulary("onshore offshore")
NEUTRAL = vocabulary(
    "power energy electricity generation gen production prod output supply actual total grid "
    "system aggregated in per slot value"
)
FORECAST = vocabulary("forecast forecasts forecasted predicted ahead prognose prevision")
# "Wind speed" and "residual load" are other quantities, and cast no doubt on "wind" or "load".
UNRELATED = vocabulary(
    "speed direction irradiance radiation price eur usd factor share percent % capacity installed "
    "residual flexible other sonstige incl inkl including"
)
# Text in these has so few bytes beyond ASCII that it passes for Windows-1252.
LATIN_ENCODINGS = ("utf-8", "cp1252", "cp1250", "cp1254", "cp1257", "iso8859-2", "cp850", "cp852")


class Column(NamedTuple):
    """A column of one table."""

    table: Table
    header: str


def _key(header: str) -> str:
    """What the same column is called in every file, whatever its case and unit."""
    return "".join(words(header)) or header


def kind_of(header: str, unless: frozenset[str] = UNRELATED) -> str | None:
    """Which of ``KINDS`` a header names, ``unless`` it has one of these words."""
    said = set(words(header))
    kinds = [kind for kind, names in KINDS.items() if said & names and not said & unless]
    return "renewable" if kinds == ["wind", "solar"] else kinds[-1] if kinds else None


def is_quantity(header: str) -> bool:
    """Whether a header names supply or demand, or carries a unit."""
    return bool(kind_of(header) or split_unit(header)[1])


def describe(tables: Sequence[Table]) -> str:
    """List every column, for a message."""
    files: dict[str, dict[str, None]] = {}
    for table in tables:
        files.setdefault(table.name, {}).update(dict.fromkeys(table.headers))
    return "".join(f"\n  {name} has {listed(headers)}" for name, headers in files.items())


def spare_columns(table: Table) -> list[str]:
    """The columns that are neither known times nor quantities, and so may hold further times."""
    return [h for h in table.headers if h not in table.times and not is_quantity(h)]


def _offer(tables: Sequence[Table]) -> str:
    if any(table.other_header for table in tables):
        other_row = f"pass {setting('header_row')} if they are not the columns' names"
        return f"Choose from these, or {other_row}:{describe(tables)}"
    return f"Choose from these:{describe(tables)}"


def encoding_hint(table: Table, text: str, is_there: Callable[[str], bool]) -> str:
    """Name the encoding in which a file holds a ``text`` that was not found, if there is one."""
    if not table.encoding:
        return ""
    for encoding in LATIN_ENCODINGS:
        try:
            garbled = text.encode(encoding).decode(table.encoding, "replace")
        except (LookupError, UnicodeError):
            continue
        if garbled != text and is_there(garbled):
            mend = f"pass {setting('encoding', encoding)}"
            return f" {table.name} has it as {garbled!r}, so its letters were misread: {mend}."
    return ""


def _within(table: Table, name: str) -> str | None:
    """The COLUMN of a name written as FILE:COLUMN, if FILE is that of ``table``."""
    files = [f"{table.path}:", f"{table.path.name}:"] if table.path else []
    return next((name.removeprefix(file) for file in files if name.startswith(file)), None)


def closeness(table: Table, header: str, name: str) -> int:
    """How well the ``name`` that the user gave fits a header or its short name; 0 if not."""
    name, short = (_within(table, name) or name).strip(), table.short_names.get(header, "")
    key, unit = _key(name), split_unit(name)[1]
    before, own_unit, _ = split_unit(header)
    loose = bool(name) and not unit
    tests = [
        loose and key == _key(short),
        loose and _key(header).startswith(key),
        loose and (key == _key(before) or (key == _key(short) and header.startswith(short))),
        key == _key(header) and unit in (None, own_unit),
        header.casefold() == name.casefold(),
        header == name,
    ]
    return max((rank for rank, passed in enumerate(tests, 1) if passed), default=0)


def _has_column(table: Table, name: str) -> bool:
    return any(closeness(table, header, name) for header in table.headers)


def find(tables: Sequence[Table], name: str, keyword: str) -> list[Column]:
    """The column called ``name`` or ``FILE:name``, in each of the tables that have it."""
    searched = [table for table in tables if _within(table, name) is not None] or tables
    fits = {Column(t, h): closeness(t, h, name) for t in searched for h in t.headers}
    if not (best := max(fits.values())):
        hint = max(encoding_hint(table, name, partial(_has_column, table)) for table in searched)
        raise InputError(f"{setting(keyword, name)} names no column.{hint} {_offer(searched)}")
    hits = [column for column, fit in fits.items() if fit == best]
    holders, keys = {hit.table for hit in hits}, {_key(hit.header) for hit in hits}
    hits += [c for c in fits if _key(c.header) in keys and c.table not in holders]
    if len(keys) > 1 or len({hit.table for hit in hits}) < len(hits):
        headers = listed(dict.fromkeys(hit.header for hit in hits))
        raise InputError(
            f"{setting(keyword, name)} fits {headers}: name each that you want in full."
        )
    return hits


def choose(
    tables: Sequence[Table], named: dict[str, Sequence[str]]
) -> dict[str, list[list[Column]]]:
    """For each role the series to add up. A series is one column, perhaps over several files."""
    chosen = {role: [find(tables, name, role) for name in named[role]] for role in ROLES}
    free = _free_columns(tables, chosen)
    doubts = []
    unnamed = [role for role in ROLES if not chosen[role]]
    for role in unnamed:
        chosen[role] = _plainly_named(free, role)
        if doubt := _doubt(chosen[role], tables):
            doubts.append(f"name each {role} column with {setting(role)}, since {doubt}")
        else:
            _warn_of_near_names(free, chosen[role], role)
    if chosen["renewable"] and not chosen["regular"]:
        doubts[-1] += " (if generation alone stands for the load, name every source)"
    if doubts:
        raise InputError(f"the choice of columns is unclear: {'; '.join(doubts)}. {_offer(tables)}")
    for one in chosen["renewable"] + chosen["regular"]:
        _warn_of_absent_values(one)
    return {role: [part for one in chosen[role] for part in _by_part(one)] for role in ROLES}


def _free_columns(tables: Sequence[Table], named: dict[str, list[list[Column]]]) -> list[Column]:
    """The columns that the user's names leave for the other role."""
    supply, load = ([column for series in named[role] for column in series] for role in ROLES)
    twice = [column for side in (supply, load) for column in side if side.count(column) > 1]
    if twice:
        raise InputError(f"the column {twice[0].header!r} is named twice: name it once.")
    # Where several sources add up to the load, wind and solar are supply as well.
    taken = supply + load if len(named["regular"]) == 1 else supply
    return [Column(t, header) for t in tables for header in t.headers if (t, header) not in taken]


def _plainly_named(columns: list[Column], role: str) -> list[list[Column]]:
    """The series whose headers name a kind of this role."""
    fitting = [column for column in columns if kind_of(column.header) in ROLES[role]]
    keys = dict.fromkeys(_key(column.header) for column in fitting)
    return [[column for column in fitting if _key(column.header) == key] for key in keys]


def _warn_of_near_names(columns: list[Column], chosen: list[list[Column]], role: str) -> None:
    """Name a column such as "wind speed", if no other stands for the wind."""
    absent = set(ROLES[role]) - {kind_of(series[0].header) for series in chosen}
    if near := {c.header for c in columns if kind_of(c.header, unless=frozenset()) in absent}:
        mend = f"To choose the columns yourself, pass {setting(role)}"
        warn(f"left out {listed(sorted(near))}. {mend}.")


def _warn_of_absent_values(series: list[Column]) -> None:
    """Name the values of ``--where`` that add nothing to a series."""
    first, name = series[0]
    # The column that names the sources is gone by now, and each source has only its own value.
    added_up = [h for h, values in first.wanted.items() if len(values) > 1 and h in first.headers]
    for header in added_up:
        cells = [table.cells[header] for table, _ in series if header in table.headers]
        present = {cell.casefold() for column in cells for cell in column.unique()}
        if absent := [value for value in first.wanted[header] if value.casefold() not in present]:
            first.warn(
                f"{first.name} has no rows of {name!r} with {listed(absent)} in the column "
                f"{header!r}, so only the other values of {option('where')} were added up for it."
            )


def _by_part(series: list[Column]) -> list[list[Column]]:
    """A series for each of the values of ``--where`` that add up."""
    parts = dict.fromkeys(column.table.part for column in series)
    return [[column for column in series if column.table.part == part] for part in parts]


def _doubt(candidates: list[list[Column]], tables: Sequence[Table]) -> str | None:
    if not candidates:
        return "none is plainly named"
    columns = [series[0] for series in candidates]
    headers = listed(dict.fromkeys(column.header for series in candidates for column in series))
    if any(FORECAST.intersection(words(column.header)) for column in columns):
        return f"there are forecasts among {headers}"
    known = NEUTRAL.union(PARTS, *KINDS.values())
    if any(set(words(c.header)) - known - _shared_words(c.table.name, tables) for c in columns):
        return f"{headers} may {'not all belong in the sum' if columns[1:] else 'be another thing'}"
    parts = [(kind_of(c.header), PARTS.intersection(words(c.header))) for c in columns]
    twice = any(len({column.table for column in series}) < len(series) for series in candidates)
    if twice or any(
        kind == "renewable" or (kind == other and (not part or part & other_part))
        for index, (kind, part) in enumerate(parts)
        for other, other_part in parts[:index] + parts[index + 1 :]
    ):
        return f"{headers} may hold a total beside its parts"
    return None


def _shared_words(file: str, tables: Sequence[Table]) -> set[str]:
    """Words that every quantity of a file carries, such as its country, tell none apart."""
    headers = {header for table in tables if table.name == file for header in table.headers}
    quantities = [set(words(name)) for name in headers if is_quantity(name)]
    return set.intersection(*quantities) if len(quantities) > 1 else set()
