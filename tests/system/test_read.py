"""Lab files, through `mesofit read` and in a study."""

import io
import struct
import zipfile

import numpy as np
import openpyxl
import pytest
from support.workbooks import ods_row, write_ods


def numbers(done):
    return np.loadtxt(io.StringIO(done.stdout), delimiter=",", skiprows=1)


def test_the_example_prints_as_clean_csv_that_reads_back_the_same(mesofit, examples):
    done = mesofit("read", examples / "machine-export/export.txt", environment={"OMPI_MCA_pml": "missing"})
    assert done.stdout.startswith("Zeit [s],Traverse [mm],Prüfkraft [N]\n")
    assert numbers(done).shape == (401, 3)
    assert "from kN to N" in done.stderr
    (mesofit.folder / "clean.csv").write_text(done.stdout)
    again = mesofit("read", "clean.csv")
    assert (again.stdout, again.stderr) == (done.stdout, "")


def test_a_workbook_reads_like_text(mesofit):
    book = openpyxl.Workbook()
    book.active.append(["Operator", "Smith"])
    sheet = book.create_sheet("Beam 2")
    for row in (
        ["Test 7"],
        [],
        [None, "Strain", "Load"],
        [None, "%", "kN"],
        [None, 0.001, 1.234],
        [None, 0.002, "2.5"],
    ):
        sheet.append(row)
    book.save(mesofit.folder / "a.xlsx")
    assert mesofit("read", "a.xlsx").stdout == "Strain [-],Load [N]\n1e-05,1234\n2e-05,2500\n"

    sheet["B5"].number_format = sheet["B6"].number_format = "0.0%"
    book.copy_worksheet(sheet)
    book.save(mesofit.folder / "a.xlsx")
    assert 'lines 5 to 6 of the sheet "Beam 2"' in mesofit("read", "a.xlsx", status=2).stderr
    assert numbers(mesofit("read", "a.xlsx", "--sheet", "beam 2"))[:, 0].tolist() == [0.001, 0.002]

    sheet["C6"] = "broken"
    book.save(mesofit.folder / "a.xlsx")
    assert mesofit("read", "a.xlsx", "--sheet", 2, "--x", 2, "--y", 3, status=2).stderr.endswith("or delete the row\n")

    (mesofit.folder / "cut.xlsx").write_bytes((mesofit.folder / "a.xlsx").read_bytes()[:2000])
    assert "no workbook" in mesofit("read", "cut.xlsx", status=2).stderr


@pytest.mark.parametrize(
    ("heading", "number_format", "stored", "printed"),
    [
        ("Strain [%]", "0.00%_)", 0.0125, "Strain [-]\n0.0125"),
        ("Strain [%]", "0.0%;[Red]\\-0.0%", 0.0125, "Strain [-]\n0.0125"),
        ("Strain [%]", '0.00" %"', 1.25, "Strain [-]\n0.0125"),
        ("Strain", "0.00\\%", 1.25, "Strain [-]\n0.0125"),
        ("Time [s]", "mm:ss.0", 90.5 / 86400, "Time [s]\n90.5"),
        ("Time [min]", "h:mm:ss", 90 / 86400, "Time [s]\n90"),
        ("Time [hh:mm:ss]", "[h]:mm:ss", 1.5, "Time [s]\n129600"),
        ("Time", "dd.mm.yyyy hh:mm:ss", 45000.25, "Time [s]\n21600"),
        ("Load", '0.00 "kN"', 1.25, "Load [N]\n1250"),
        ("Load [kN]", "#,##0.00,", 1250, "Load [N]\n1250"),
        ("Load [kN]", "[Red]#,##0.00E+00", 1.25, "Load [N]\n1250"),
    ],
)
def test_a_cell_of_a_workbook_counts_as_it_is_shown(mesofit, heading, number_format, stored, printed):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["A2"] = heading, stored
    book.active["A2"].number_format = number_format
    book.save(mesofit.folder / "a.xlsx")
    assert mesofit("read", "a.xlsx").stdout == printed + "\n"


def test_a_percentage_above_the_table_says_nothing_of_its_column(mesofit):
    book = openpyxl.Workbook()
    for row in (["Humidity", 0.6], ["Load", "Strain [%]"], [1, 0.5], [2, 0.01]):
        book.active.append(row)
    book.active["B1"].number_format = book.active["B4"].number_format = "0%"
    book.save(mesofit.folder / "a.xlsx")
    assert numbers(mesofit("read", "a.xlsx"))[:, 1].tolist() == [0.005, 0.01]


def test_a_workbook_of_libreoffice_reads_like_text(mesofit):
    time = ('office:value-type="time" office:time-value="PT00H01M02.5S"', "01:02")
    share = ('office:value-type="percentage" office:value="0.002"', "0,2 %")
    header = ods_row(None, "Time", "Strain<text:s/><text:span>[%]</text:span>", "Load [kN]")
    rows = f"<table:table-header-rows>{header}</table:table-header-rows>" + ods_row(None, time, share, 1.25, repeats=2)
    write_ods(mesofit.folder / "a.ods", {"Notes": ods_row("Smith"), "Beam": ods_row(repeats=3) + rows})
    assert mesofit("read", "a.ods").stdout == "Time [s],Strain [-],Load [N]\n" + 2 * "62.5,0.002,1250\n"

    dates = ["2024-02-29T23:59:59", "2024-03-01T00:00:01.5"]
    rows = "".join(ods_row(None, (f'office:value-type="date" office:date-value="{date}"', ""), 1, 2) for date in dates)
    write_ods(mesofit.folder / "a.ods", {"Beam": header + rows})
    assert numbers(mesofit("read", "a.ods"))[:, 0].tolist() == [86399, 86401.5]

    write_ods(mesofit.folder / "a.ods", {"Beam": header + ods_row(None, 1, 2, 3, repeats=50_000_000)})
    assert "are copies of others" in mesofit("read", "a.ods", status=2).stderr


@pytest.mark.parametrize(
    ("content", "advice", "flags"),
    [
        (b"w;F\n1;250\n2;1,500\n", "(--decimal)", ["--decimal", "."]),
        (b"w,F\n1,250\n1.5,OVERFLOW\n2,1500\n", "(--missing skip)", ["--missing", "skip"]),
        (b"w,F\n1,250\n2,1500\nw,F\n1,3\n2,4\n", "(--table 1)", ["--table", 1]),
        ("荷\nw,F\n1,250\n2,1500\n".encode("utf-16-be"), "the key encoding", ["--encoding", "UTF-16BE"]),
    ],
)
def test_the_flag_that_an_error_advises_settles_it(mesofit, content, advice, flags):
    (mesofit.folder / "data.csv").write_bytes(content)
    words = ["read", "data.csv", "--x", "w", "--y", "F"]
    assert advice in mesofit(*words, status=2).stderr
    assert mesofit(*words, *flags).stdout == "w,F\n1,250\n2,1500\n"


@pytest.mark.parametrize(
    ("content", "advice", "remedied"),
    [
        ("w,F\n1,250\nstop,2,3\n2,1500\n", "start a remark with #", "w,F\n1,250\n#stop,2,3\n2,1500\n"),
        ("w,F\n1,0,250,0\n2,0,1500,0\n", "use semicolons", "w;F\n1,0;250,0\n2,0;1500,0\n"),
        ("n w F\n1 1\n", "one value a row", "n w F\n1 1 250\n2 2 1500\n"),
        ("n w F\nmm N\n1 1 250\n", "write - for a column", "n w F\n- mm N\n1 1 250\n2 2 1500\n"),
        ("1,250\n2,1500\n", "add a line of names", "w,F\n1,250\n2,1500\n"),
        ("w,F,F\n1,250,0\n", "rename the others", "w,F,G\n1,250,0\n2,1500,0\n"),
        ("w;F\n1;250.0\n2;1500,0\n", "points or commas throughout", "w;F\n1;250,0\n2;1500,0\n"),
    ],
)
def test_the_change_of_a_file_that_an_error_advises_settles_it(mesofit, content, advice, remedied):
    words = ["read", "data.csv", "--x", "w", "--y", "F"]
    (mesofit.folder / "data.csv").write_text(content)
    assert advice in mesofit(*words, status=2).stderr
    (mesofit.folder / "data.csv").write_text(remedied)
    assert numbers(mesofit(*words)).tolist() == [[1, 250], [2, 1500]]


@pytest.mark.parametrize(
    ("file", "x", "y", "rows", "extreme"),
    [
        ("mts-german.dat", "Ch 1 Weg", "Ch 1 Prüfkraft", 593, -1314736),
        ("zwick-tabs.csv", "Standardweg", "standardkraft", 18876, 37.9483 * 11.4 * 0.2),
        ("shimadzu-japanese.csv", "ｽﾄﾛｰｸ", "試験力", 5598, 4.859375),
    ],
)
def test_real_exports_need_only_their_columns(mesofit, shared, file, x, y, rows, extreme):
    force = numbers(mesofit("read", shared / "data/machine-exports" / file, "--x", x, "--y", y))[:, 1]
    assert len(force) == rows
    assert max(force, key=abs) == pytest.approx(extreme, rel=1e-4)


def test_the_keys_of_a_curve_reach_the_reader(mesofit, examples):
    (mesofit.folder / "data.csv").write_text("strain [‰];stress [psi]\n0;0\n1;1,234\n")
    edit = (f'"{examples}/softening-bar/measured.csv"', '"data.csv"')
    study = examples / "softening-bar/study.toml"
    assert "data.csv:3" in mesofit("check", mesofit.copy(study, edit), status=2).stderr
    assert (
        "peak 8.508 MPa," in mesofit("check", mesofit.copy(study, edit, ("noise =", 'decimal = "."\nnoise ='))).stdout
    )


@pytest.mark.parametrize("cell", ["ca. 200", "\uff12\uff10\uff10"])
def test_a_spoiled_first_row_is_not_passed_over(mesofit, cell):
    (mesofit.folder / "data.csv").write_text(f"stress [MPa],strain [%]\n{cell},0\n200,2\n210,3\n220,4\n")
    assert "data.csv:2" in mesofit("read", "data.csv", "--x", "strain", "--y", "stress", status=2).stderr


def test_a_workbook_with_impossible_rows_cells_or_sizes_is_refused(mesofit):
    def write(rows):
        with zipfile.ZipFile(mesofit.folder / "a.xlsx", "w", zipfile.ZIP_DEFLATED) as book:
            book.writestr("xl/_rels/workbook.xml.rels", '<links><link Id="a" Target="s.xml"/></links>')
            book.writestr("xl/workbook.xml", '<book><sheets><sheet name="s" r:id="a"/></sheets></book>')
            book.writestr("xl/s.xml", f"<sheet><sheetData>{rows}</sheetData></sheet>")

    def complaint():
        return mesofit("read", "a.xlsx", status=2).stderr

    plain = "<row><c><v>1</v></c><c><v>2</v></c></row>"
    wide = plain.replace("</row>", '<c r="XFD1"><v>3</v></c></row>')
    write('<row r="2147483647"/>' + plain)
    assert "has the number 2147483647" in complaint()
    for rows in (wide * 700, wide + plain * 700):
        write(rows)
        assert "far to the right" in complaint()

    write(plain * 1000)
    assert len(numbers(mesofit("read", "a.xlsx"))) == 1000
    content = bytearray((mesofit.folder / "a.xlsx").read_bytes())
    for size in (10, 900_000_000):
        struct.pack_into("<I", content, content.rindex(b"PK\x01\x02") + 24, size)
        (mesofit.folder / "a.xlsx").write_bytes(content)
        assert "xl/s.xml is damaged" in complaint()
