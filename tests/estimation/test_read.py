"""Files as people save them give the clean file's values, or an error that says where."""

import zipfile

import openpyxl
import pytest

from relnb import data

STRENGTH, STRESS = [1412.5, 436.25, 455.0, 461.75], [301.5, 338.0, 352.125]
CLEAN = "strength,stress\n1412.5,301.5\n436.25,338\n455,352.125\n461.75,\n"
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
ROWS = [["strength", "stress"], *map(list, zip(STRENGTH, [*STRESS, None], strict=True))]
LONG = "part,load,failed\nbolt,5,1\nwind,1,1\nbolt,6,0\nwind,2,1\nbolt,7,1\nwind,3,1\nbolt,8,1\n"
GROUPS = {"strength": "bolt", "stress": "wind", "value": "load", "group": "part"}


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        """`content` is text, bytes, or a dict of sheets. The file's name gives no hint."""
        path = tmp_path / "my data"
        if isinstance(content, dict):
            book = openpyxl.Workbook()
            book.remove(book.active)
            for title, rows in content.items():
                sheet = book.create_sheet(title)
                for row in rows:
                    sheet.append(row)
            book.save(path)
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return data.read(path, **{"strength": "strength", "stress": "stress", **options})

    return read


def values(measurements):
    return measurements.strength.values.tolist(), measurements.stress.values.tolist()


MESSY = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "UTF-16, big-endian": ("\ufeff" + CLEAN).encode("utf-16-be"),
    "UTF-16, unmarked": CLEAN.encode("utf-16-le"),
    "code page": ("Prüfung – 20 °C\n" + SEMICOLONS).encode("cp1252"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": SEMICOLONS,
    "decimal commas and tabs": SEMICOLONS.replace(";", "\t"),
    "quoted decimal commas": '"'
    + SEMICOLONS.strip().replace(";", '","').replace("\n", '"\n"')
    + '"',
    "thousands commas": CLEAN.replace("1412.5", '"1,412.5"'),
    "thousands points": SEMICOLONS.replace("1412", "1.412"),
    "thousands spaces": SEMICOLONS.replace("1412", "1\u00a0412"),
    "full-width digits": CLEAN.replace("301.5", "３０１．５"),
    "exponents": CLEAN.replace("1412.5", "1.4125E+03"),
    "title": "Test of strength, and stress\nBatch,7\n\n" + CLEAN,
    "separator line": "sep=;\n" + SEMICOLONS,
    "empty rows": CLEAN.replace("\n", "\n,\n\n"),
    "short last row": CLEAN.removesuffix(",\n"),
    "header case and spaces": CLEAN.replace("strength,stress", " STRENGTH ,  Stress\u00a0"),
    "other columns": "".join(f"note,{line},x\n" for line in CLEAN.splitlines()),
    "a comma after each row": CLEAN.replace("\n", ",\n").replace("stress,", "stress"),
    "a stray comma": CLEAN.replace("338", "338,"),
    "an operator called Max": "by," + CLEAN.strip().replace("\n", "\nMax,"),
    "xlsx": {"Data": ROWS},
    "xlsx, later sheet": {"Notes": [["see next"]], "Data": ROWS},
    "xlsx, title and offset": {"Data": [["Title"], [], *([None, *row] for row in ROWS)]},
    "xlsx, numbers as text": {"Data": [line.split(";") for line in SEMICOLONS.splitlines()]},
}


@pytest.mark.parametrize("kind", MESSY)
def test_a_messy_file_reads_like_the_clean_one(read, kind):
    measurements = read(MESSY[kind])
    assert values(measurements) == (STRENGTH, STRESS)
    assert measurements.notes == ()


@pytest.mark.parametrize(
    ("title", "page"), [("Größe", "cp1252"), ("Прочность", "cp1251"), ("المتانة", "cp1256")]
)
def test_a_title_reveals_its_code_page(read, title, page):
    measurements = read(CLEAN.replace("strength", title).encode(page), strength=title)
    assert measurements.strength.label == title
    assert values(measurements) == (STRENGTH, STRESS)


def test_one_value_column_with_groups_and_censoring(read):
    measurements = read(LONG, event="failed", **GROUPS)
    assert values(measurements) == ([5, 6, 7, 8], [1, 2, 3])
    assert measurements.strength.censored.tolist() == [False, True, False, False]
    flipped = LONG.replace(",1\n", ",no\n").replace(",0\n", ",TRUE\n")
    assert read(flipped, censored="failed", **GROUPS).assess() == measurements.assess()


def test_group_labels_match_as_numbers_and_without_case(read):
    text = LONG.replace("bolt", "10.0").replace("wind,1", " WIND ,1")
    assert values(read(text, **GROUPS | {"strength": "10"})) == ([5, 6, 7, 8], [1, 2, 3])


def test_labels_that_are_equal_only_as_numbers_stay_apart(read):
    text = LONG.replace("bolt", "1.1") + "1.10,99,1\n"
    measurements = read(text, **GROUPS | {"strength": "1.1"})
    assert values(measurements)[0] == [5, 6, 7, 8]
    assert measurements.notes == ("left out 1 row of another group: '1.10'",)
    with pytest.raises(ValueError, match=r"no group '1.100'"):
        read(text, **GROUPS | {"strength": "1.100"})


@pytest.mark.parametrize(("last", "kinds"), [(691.4, ["mean"]), (2765.5, ["sum"]), (500, [])])
def test_a_value_set_apart_gets_a_note_if_it_looks_like_a_summary(read, last, kinds):
    notes = read(f"{CLEAN}\n{last},\n").notes
    assert len(notes) == len(kinds)
    assert all(f"looks like the {kind}" in notes[0] and "row 7" in notes[0] for kind in kinds)


def test_a_visible_sheet_comes_before_a_hidden_one(tmp_path):
    book = openpyxl.Workbook()
    book.active.sheet_state = "hidden"
    for sheet, rows in (book.active, [*ROWS, [1, 1]]), (book.create_sheet("Shown"), ROWS):
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "b.xlsx")
    measurements = data.read(tmp_path / "b.xlsx", strength="strength", stress="stress")
    assert values(measurements) == (STRENGTH, STRESS)


def test_each_of_two_columns_may_have_its_own_flags(read):
    text = "strength,held,stress\n5,0,1\n6,1,2\n7,0,3\n8,0,\n"
    measurements = read(text, strength_censored="held")
    assert measurements.strength.censored.tolist() == [False, True, False, False]
    assert not measurements.stress.censored.any()


def test_whatever_is_left_out_gets_a_note(read):
    assert read(CLEAN.replace("436.25", "")).notes == (
        "left out the empty cell in row 3, column 'strength'",
    )
    assert read(LONG + "blot,9,1\n", **GROUPS).notes == ("left out 1 row of another group: 'blot'",)
    assert "also in 'Copy'" in read({"Data": ROWS, "Copy": ROWS}).notes[0]


def test_a_sheet_can_be_chosen(read):
    book = {"Old": ROWS, "New": [*ROWS, [500, 400]]}
    assert values(read(book, sheet="new")) == ([*STRENGTH, 500], [*STRESS, 400])


@pytest.mark.parametrize(
    "text",
    [
        "strength\tstress\n1,234\t1,100\n2,345\t1,200\n3,456\t1,300\n",
        "strength;stress\n1,234;987\n2,345;876\n3,456;765\n",
        "strength;stress\n1.234;98\n2.345;87\n3.456;76\n",
        "strength,stress\n1.234,987\n1.100,876\n990,765\n",
        {"Data": [ROWS[0], ["1.234", 1100], [1980, 1200], [1020, 1300]]},
        'strength,stress\n"1,234",1\n"2,345",2\n"3,456",3\n',
    ],
)
def test_an_ambiguous_number_is_refused_until_the_mark_is_stated(read, text):
    with pytest.raises(ValueError, match=r"row 2, column 'strength'.*could be 1.234 or 1234"):
        read(text)
    firsts = {read(text, decimal=mark).strength.values[0] for mark in ".,"}
    assert firsts == {1.234, 1234}


@pytest.mark.parametrize("mark", ".,")
def test_three_decimals_throughout_are_decimals(read, mark):
    text = "strength;stress\n1.234;1.100\n2.345;1.200\n3.456;1.300\n".replace(".", mark)
    assert values(read(text)) == ([1.234, 2.345, 3.456], [1.1, 1.2, 1.3])


def test_three_decimals_beside_whole_numbers_of_their_size_are_decimals(read):
    text = "strength;stress\n412,345;301\n436,250;338\n455,125;352\n"
    assert values(read(text))[0] == [412.345, 436.25, 455.125]


ERRORS = {
    **{
        label: (f"id,strength,stress\n1,5,1\n{label},5,1\n", {}, "row 3, column 1.*summary")
        for label in [
            "Mean",
            "n",
            "Min",
            "SD",
            "Avg.",
            "Average (MPa)",
            "Std. deviation",
            "Moyenne",
        ]
    },
    **{
        header: (f"{header}\n9,7{end}\n1,020,7{end}\n9,8{end}\n", {}, "row 3, column 1: '1,020'")
        for header, end in [("strength,stress,note", ","), ("strength,stress,", "")]
    },
    "own mean": ({"A": [*ROWS, ["=AVERAGE(A2:A5)"]]}, {}, "row 6, column 'strength'.*summary"),
    "mean of another": ({"A": [*ROWS, ["=AVERAGE(Raw!A2:A5)"]]}, {}, "no saved result"),
    **{
        word: (CLEAN.replace("338", word), {}, f"row 3, column 'stress': '{word}' is not a number")
        for word in ["n/a", "NaN", "inf", "1e999", "338 MPa", ">338", "#DIV/0!", "3_38"]
    },
    "rows count from the top": ("Title\n\n" + CLEAN.replace("338", "x"), {}, "row 5, column"),
    "two marks": (SEMICOLONS.replace("436,25", "436.25"), {}, "row 3, column 'strength'.*ambig"),
    "wrong mark": (CLEAN, {"decimal": ","}, "row 2, column 'strength'.*decimal mark ','"),
    "too few": (CLEAN.replace("352.125", ""), {}, "too few values: 2.*row 3, column 'stress'"),
    "unquoted comma": (CLEAN.replace("436.25", "436,25"), {}, "row 3, column 3.*beyond"),
    "open quote": ('strength,stress,n\n1,2,"a\n3,4,b\n', {}, "row 2, column 3.*quotation"),
    "twin columns": ("strength,stress,stress\n1,2,3\n", {}, "columns 2 and 3"),
    "misspelt column": (CLEAN, {"stress": "stres"}, "did you mean 'stress'"),
    "one column twice": (CLEAN, {"stress": "Strength"}, "two different samples"),
    "unknown group": (LONG, GROUPS | {"stress": "snow"}, "no group 'snow'.*'bolt', 'wind'"),
    "no group": (LONG + ",4,1\n", GROUPS, "row 9, column 'part'.*no group"),
    "flag": (LONG + "bolt,4,2\n", GROUPS | {"event": "failed"}, "row 9, column 'failed'"),
    "whose flag": (CLEAN, {"censored": "stress"}, "say which one"),
    "half of the groups": (LONG, {"group": "part"}, "both 'value' and 'group'"),
    "empty": ("", {}, "empty"),
    "header alone": ("strength,stress\n", {}, "no values"),
    "encoding": (CLEAN, {"encoding": "klingon"}, "unknown encoding"),
    "text in xlsx": ({"A": [*ROWS, [1, "high"]]}, {}, "row 6, column 'stress': 'high'"),
    "truth value": ({"A": [*ROWS, [True, 1]]}, {}, "row 6, column 'strength': 'True'"),
    "unsaved formula": ({"A": [*ROWS, ["=1+1", 1]]}, {}, "row 6, column 'strength'.*formula"),
    "sheet": ({"A": ROWS}, {"sheet": "B"}, "no sheet 'B'.*'A'"),
    "damaged xlsx": (b"PK\x03\x04 cut short", {}, "not a readable xlsx"),
    "xls": (b"\xd0\xcf\x11\xe0", {}, r"\.xls "),
}


@pytest.mark.parametrize("kind", ERRORS)
def test_an_unusable_file_gets_an_error_that_says_where(read, kind):
    content, options, message = ERRORS[kind]
    with pytest.raises(ValueError, match=message):
        read(content, **options)


def test_a_value_outside_the_familys_range_is_placed(read):
    measurements = read(CLEAN.replace("338", "-338"))
    with pytest.raises(ValueError, match=r"row 3, column 'stress': '-338'.*Weibull.*above 0"):
        measurements.assess()
    assert measurements.assess(stress_family="normal", warn=False).empirical == 1


@pytest.mark.parametrize(
    ("line", "count", "limit"), [("1" * 99 + "\n", 200_001, "20 MB"), ("1,2\n", 500_001, "500,000")]
)
def test_a_large_text_is_refused(read, line, count, limit):
    with pytest.raises(ValueError, match=f"larger than the limit of {limit}"):
        read(CLEAN + line * count)


@pytest.mark.parametrize(
    ("row", "count", "limit"), [(" " * 100, 500_001, "50 MB"), ("<row></row>", 500_001, "500,000")]
)
def test_a_large_workbook_is_refused_unparsed(tmp_path, row, count, limit):
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", row * count)
    with pytest.raises(ValueError, match=f"larger than the limit of {limit}"):
        data.read(tmp_path / "big.xlsx", strength="strength", stress="stress")
