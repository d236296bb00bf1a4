"""The forms in which a table is saved: encodings, separators, titles, numbers and workbooks."""

import datetime as dt
import re
import zipfile

import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gridlib import InputError
from gridlib.tables.read import files
from gridlib.tables.read.cells import number
from tests.tables.advice import read_grid


def german(text, thousands="."):
    text = text.replace(",", ";").replace(".", ",")
    return re.sub(r";(\d)(\d{3})", rf";\1{thousands}\2", text)


def under_header(text, line):
    return text.replace("\n", f"\n{line}\n", 1)


FORMS = {
    "windows line ends": lambda text: text.replace("\n", "\r\n"),
    "old Mac line ends": lambda text: text.replace("\n", "\r"),
    "tabs": lambda text: text.replace(",", "\t"),
    "semicolons": lambda text: "sep=;\n" + text.replace(",", ";"),
    "spaces": lambda text: text.replace(",", " , ").upper(),
    "decimal commas": lambda text: german(text, ""),
    "thousands points": german,
    "thousands spaces": lambda text: german(text, "\u202f"),
    "thousands commas": lambda text: re.sub(r",(\d)(\d{3}\.\d+)", r',"\1,\2"', text),
    "titles": lambda text: f"Load, wind and solar\nSource,Me\nSaved,2024-05-01\n\n{text}",
    "title with commas": lambda text: f"Load, wind\n{text}",
    "row of units": lambda text: under_header(text.replace("_mw", ""), "-,[MW],[MW]"),
    "unit twice": lambda text: under_header(text, ",mw,mw"),
    "groups": lambda text: f",Wind,Load\n{text.replace('wind_mw,load_mw', 'Actual MW,Total MW')}",
    "footers": lambda text: f"{text}Total,1,2\n\nNo warranty, of any kind, is given, ever.\n",
    "empty rows": lambda text: text.replace("\n", "\n,,\n  \n"),
    "trailing separators": lambda text: text.replace("\n", ",\n"),
    "saved twice": lambda text: text + text,
    "reversed": lambda text: "\n".join(text.split("\n")[:1] + text.split("\n")[:0:-1]),
    "category called total": lambda text: text.replace("\n", ",Total\n").replace("Total", "Is", 1),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_form_reads_as_the_clean_file(form, save, frame, is_clean):
    text = frame().to_csv(index=False, lineterminator="\n")
    is_clean(read_grid(save(FORMS[form](text), "named-wrongly.xls")))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings(encoding, save, frame, is_clean):
    table = frame().rename(columns={"wind_mw": "Éolien (MW)"})
    grid = read_grid(save(table, encoding=encoding))
    is_clean(grid)
    assert grid.columns["renewable"] == ["Éolien (MW)"]


@given(st.integers(-(10**11), 10**11), st.sampled_from(["", " ", "'", "\xa0", "mark"]))
def test_numbers_survive_every_spelling(hundredths, thousands):
    for mark, decimal, other in (("point", ".", ","), ("comma", ",", ".")):
        marks = {ord(","): other if thousands == "mark" else thousands, ord("."): decimal}
        assert number(f"{hundredths / 100:,.2f}".translate(marks), mark) == hundredths / 100


@pytest.mark.parametrize("text", ["wind;load\n1.234;987\n", 'wind,load\n"1,234",987\n'])
def test_a_doubtful_decimal_mark_is_asked_for(text, save):
    with pytest.raises(InputError, match=r"row 2, column 'wind' is '1.234'.*decimal="):
        read_grid(save(text))
    found = {read_grid(save(text), decimal=m).windows[0].renewable[0] for m in ("point", "comma")}
    assert found == {1.234, 1234}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("wind,load\n1.234,987\n", 1.234),
        ("wind;load\n1.234;0.987\n", 1.234),
        ("wind;load;price\n1.234;987;3,5\n", 1234),
        ("wind\tload\n1,234\t1,000,000\n", 1234),
    ],
)
def test_the_rest_of_the_file_settles_the_decimal_mark(text, value, save):
    assert read_grid(save(text)).windows[0].renewable[0] == value


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "holds no table"),
        ("wind,load\n", "holds no table"),
        ("1,2\n3,4\n", "holds no table"),
        ("wind;load\n1,5;2\n2.5;3\n", "row 3, column 'wind' is '2.5' but row 2"),
        ("wind,load\n1,2\n1,5,2\n", "row 3 has 3 cells but the header has 2"),
        ("time,wind,load\n2024-03-14 00:00,1,500,2\n", "row 2 has 4 cells"),
        ("wind,load\n" + "1,2\n" * 5001, "over the limit of 5,000: .* column of dates"),
        ("wind,load,gas\n1,2,3\n1,2\n1,2,3\n", "row 3 has fewer cells"),
        ('wind,load\n1,2\n"3,4\n5,6\n', "row 3: a cell has no end"),
        ("wind,load\n-,-\n1,2\n", "row 2, column 'wind' is '-'"),
        (b"\xd0\xcf\x11\xe0 and so on", "old or password-protected Excel"),
        (b"PK\x03\x04 cut short", "no readable xlsx"),
        ("<html><table>", "web page"),
        (bytes(range(256)) * 9, "not text"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_what_cannot_be_read_is_named(content, message, save):
    with pytest.raises(InputError, match=message):
        read_grid(save(content))


def test_limits(save, tmp_path, monkeypatch):
    with pytest.raises(InputError, match="limit of 2,000,000 rows"):
        read_grid(save("wind,load\n" + "1,2\n" * files.MAX_ROWS))
    monkeypatch.setattr(files, "MAX_BYTES", 1000)
    with pytest.raises(InputError, match="limit of 1,000 bytes:"):
        read_grid(save("1,2\n" * 300))
    with zipfile.ZipFile(tmp_path / "packed.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet", " " * 2000)
    with pytest.raises(InputError, match="when unpacked"):
        read_grid(tmp_path / "packed.xlsx")


@pytest.mark.parametrize("end", ["", "\n"])
def test_too_many_cells_are_refused_before_any_is_read(end, save, monkeypatch):
    path = save("wind,load\n1,2\n3,4" + end)
    monkeypatch.setattr(files, "MAX_CELLS", 6)
    assert read_grid(path).windows[0].regular.tolist() == [2, 4]
    monkeypatch.setattr(files, "MAX_CELLS", 5)
    monkeypatch.delattr(files, "_records")
    with pytest.raises(InputError, match="limit of 5 cells"):
        read_grid(path)


@pytest.mark.parametrize(
    ("encoding", "supply", "load", "place"),
    [
        ("cp1250", "Słońce", "Zużycie", "Łódź"),
        ("cp1250", "Větrné", "Zátěž sítě", "Plzeň"),
        ("cp1254", "Güneş", "Dağıtım", "Muğla"),
        ("cp1257", "Saulė", "Šalies sąnaudos", "Klaipėda"),
    ],
)
def test_a_name_in_another_code_page_names_it(encoding, supply, load, place, frame, save, is_clean):
    table = frame().set_axis(["time", f"{supply} [MW]", f"{load} [MW]"], axis=1)
    path, names = save(table, encoding=encoding), {"renewable": supply, "regular": load}
    with pytest.raises(InputError, match=f'pass encoding="{encoding}"'):
        read_grid(path, **names)
    is_clean(read_grid(path, encoding=encoding, **names))
    with pytest.raises(InputError, match=f'pass encoding="{encoding}"'):
        read_grid(save(frame().assign(Area=place), encoding=encoding), where=f"Area={place}")


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows.values.tolist() if isinstance(rows, pd.DataFrame) else rows:
            sheet.append(row)
    book.save(path)
    return path


def with_header(table):
    return [list(table), *table.values.tolist()]


def test_workbook_with_dates_and_times_apart(tmp_path, frame, is_clean):
    rows = [[], [None, "Date", "Time", "Wind MW", "Load MW"]]
    for time, wind, load in frame().values:
        # The date stands in a merged cell, and the times end their slots.
        date = None if time.hour else time.date()
        end = dt.time(time.hour + 1) if time.hour < 23 else dt.datetime(1900, 1, 1)
        rows.append([None, date, end, wind, load])
    path = workbook(tmp_path / "book.csv", notes=[["About"], ["Made up"]], data=rows)
    is_clean(read_grid(path))


def test_a_stored_number_has_no_doubtful_mark(tmp_path):
    path = workbook(tmp_path / "book.xlsx", data=[["wind", "load"], [1.234, 5], ["2,5", 6]])
    assert read_grid(path).windows[0].renewable.tolist() == [1.234, 2.5]


def test_several_sheets_are_asked_for(tmp_path, frame, is_clean):
    days = frame()
    path = workbook(tmp_path / "book.xlsx", A=with_header(days[:24]), B=with_header(days[24:]))
    with pytest.raises(InputError, match=r"'A', 'B'.* sheet="):
        read_grid(path)
    is_clean(read_grid(path, sheet=["a", "B"]))


def test_a_formula_counts_only_with_its_saved_result(tmp_path):
    path = workbook(tmp_path / "book.xlsx", data=[["wind", "load"], [1, "=A2*7"]])
    with pytest.raises(InputError, match="row 2, column 'load' is '=A2\\*7', a formula with no"):
        read_grid(path)
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(tmp_path / "saved.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(rb"<v ?/>|<v></v>", b"<v>7</v>", old.read(name)))
    assert read_grid(tmp_path / "saved.xlsx").windows[0].regular.tolist() == [7]
