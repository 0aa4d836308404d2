import datetime
import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from wearout import InputError, datasets
from wearout.life import fit_weibull
from wearout.tables import _grid, _workbook, audit_log, pareto, read_life_data, read_table

TIME, FAILED = [850.5, 1200.0, 1900.25, 2300.0, 13100.0], [True, True, False, True, False]


def file(text, encoding="utf-8"):
    return io.BytesIO(text.encode(encoding))


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(buffer := io.BytesIO())
    return io.BytesIO(buffer.getvalue())


def lives(text, **options):
    data = read_life_data(file(text), **options)
    return data.time.tolist(), data.failed.tolist()


@pytest.mark.parametrize("seed", range(150))
def test_any_mix_of_spellings_gives_the_clean_data(seed):
    rng = np.random.default_rng(seed)

    def pick(*options):
        return options[rng.integers(len(options))]

    separator, (point, group) = (
        pick(",", ";", "\t"),
        pick((".", ""), (".", ","), (",", ""), (",", "."), (",", " "), (",", "\xa0")),
    )
    name, failure, running = pick(
        ("status", "1", "0"),
        ("Failed", "yes", "No"),
        ("STATUS", "F", "S"),
        ("État", "Panne", "censuré"),
        ("censored", "0", "1"),
        ("Censuré", "non", "oui"),
        ("event", "TRUE", "FALSE"),
        ("failed", "T", "F"),
        ("status (0 = failed)", "0", "1"),
    )
    rows = [["Repère", pick("time", " Hours ", "Durée (h)", "TBF", "time_to_failure"), name]]
    for i in rng.permutation(5):
        number = f"{TIME[i]:,g}".translate({ord("."): point, ord(","): group})
        rows.append([f"P{i}", pick(number, f" {number} "), failure if FAILED[i] else running])
    rows.insert(rng.integers(1, 7), pick([], ["", "", ""]))
    rows = (
        pick(
            [], [["Pompes, site de Béjaïa"]], [["Journal", "", ""], []], [["Exporté", "2024-01-01"]]
        )
        + rows
    )
    rows += pick([], [["Total", "19350" + point + "75", ""]], [[], ["Source : GMAO"]])
    order = pick([0, 1, 2], [2, 1, 0], [1, 0, 2])
    rows = [[row[j] for j in order] if len(row) == 3 else row for row in rows]
    lines = (separator.join(f'"{c}"' if separator in c else c for c in row) for row in rows)
    encoding = pick("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")
    data = read_life_data(file(pick("\n", "\r\n", "\r").join(lines), encoding))
    assert sorted(zip(data.time, data.failed, strict=True)) == list(zip(TIME, FAILED, strict=True))


def test_thousands_dots_are_settled_by_the_rest_of_the_column():
    fit = fit_weibull(
        read_life_data(file("hours;status\n850;F\n1.200;F\n1.900;F\n2.300;S\n3.100;F\n"))
    )
    found = (fit.distribution.shape, fit.distribution.scale, fit.log_likelihood)
    assert found == pytest.approx((2.278064226819668, 2287.762684446938, -33.58714284811666))


@pytest.mark.parametrize(
    ("text", "options", "time"),
    [
        ("time;x\n1.200;a\n2.5;b", {}, [1.2, 2.5]),
        ("time;x\n1.200;a\n0.125;b", {}, [1.2, 0.125]),
        ("time;x\n1.200;a\n1.000.000;b", {}, [1200, 1e6]),
        ("time;cost\n1.200;1,5\n2.300;2", {}, [1200, 2300]),
        ("time;x\n1.200;a\n2.300;b", {"decimal": "."}, [1.2, 2.3]),
        ("time,x\n1.234,a\n2.345,b", {}, [1.234, 2.345]),
        ("durée\n1,5\n2,25\n3", {}, [1.5, 2.25, 3]),
        ("sep=;\ntime;x\n1e3;a\n+2;b", {}, [1000, 2]),
        ("12\n15\n40", {}, [12, 15, 40]),
        ("time\n1\n2\n3\n4\n10", {"total_row": False}, [1, 2, 3, 4, 10]),
        ("id,time\na,1\nb,2\n,3", {}, [1, 2]),
        ("start,stop\n03/04/2020,13/04/2020", {}, [240]),
        ("start,stop\n04/03/2020,04/13/2020 06:00 PM", {}, [258]),
        ("start,stop\n03/04/2020,05/04/2020", {"day_first": True}, [48]),
        ("Date de mise en service;Date de panne\n1er févr. 2020;3-Feb-20", {}, [48]),
        ("start,stop\n2020-03-29T00:00+01:00,2020-03-29T12:00+02:00", {}, [11]),
        ("lower,upper,count\n0,1,2\n1,2,5\n2,3,7\n3,,10", {}, [0, 1, 2, 3]),
        ("hours,failed,cause\n10,1,seal\n25,0,x\n40,0,x\n50,1,", {}, [10, 25, 40, 50]),
        ("id;heures\nA;100\nB;250\nDurée totale;350", {}, [100, 250]),
        ("id,hours\nA,100\nB,250\nMTBF,175\nExported by JD,2024-01-05", {}, [100, 250]),
        ("Failure log;Unit 3\nHours;Status\n5;F\n6;S", {}, [5, 6]),
        ("Component age;Year\n5;2015\n6;2016", {}, [5, 6]),
        ("Hours since installation;Power\n5;55\n6;75", {}, [5, 6]),
        ("N° panne;Type de panne;TBF\n1;fuite;5\n2;usure;6\n3;usure;8", {}, [5, 6, 8]),
        ("Installed,Failed,Labour hours\n2020-01-01,2020-01-03,4", {}, [48]),
        ("a,b\n100,250\n250,300", {"start": "a", "stop": "b"}, [150, 50]),
    ],
)
def test_times(text, options, time):
    assert lives(text, **options)[0] == time


@pytest.mark.parametrize(
    "legend",
    ["1 = en service", "0 = en panne", "1=right censored", "0=F, 1=S", "failed=0", "1 if censored"],
)
def test_a_legend_in_the_header_is_followed(legend):
    assert lives(f"hours;Status ({legend})\n5;1\n6;0")[1] == [False, True]


@pytest.mark.parametrize("name", ["Frequency (Hz)", "Number of starts", "Nb pôles"])
def test_other_numbers_are_not_counts_of_units(name):
    assert read_life_data(file(f"hours;{name}\n5;50\n6;60")).units == 2


def test_an_interval_file_follows_its_status():
    assert lives("lower,upper,status\n1,1,F\n2,2,S")[1] == [True, False]


def test_a_quote_that_swallows_lines_is_noted():
    data = read_life_data(file('hours,note\n1,"3 inch\n2,ok\n4,pipe 2"\n8,x'))
    assert "row 2 a quoted cell spans lines" in data.notes[0]


def one_column_workbook(*cells):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for cell in ("hours", *cells):
        book.active.append([cell])
    book.save(saved)
    return io.BytesIO(saved.getvalue())


def test_a_workbooks_short_durations_are_hours():
    saved = one_column_workbook(datetime.time(5, 30), datetime.timedelta(hours=30))
    assert read_life_data(saved).time.tolist() == [5.5, 30]


@pytest.mark.parametrize("cells", [(1, "#DIV/0!", 4), (1, "=A2*2", 4), (1, "#N/A")])
def test_a_workbooks_errors_are_not_empty_rows(cells):
    with pytest.raises(InputError, match="Row 3"):
        read_life_data(one_column_workbook(*cells))


def test_codes_open_rows_and_intervals():
    assert lives("time,status\n5,1\n6,2\n7,2", failed_values=2)[1] == [False, True, True]
    assert lives("time,not failed\n5,1.00\n6,0E+00")[1] == [False, True]
    assert lives("time,x\n5,F\n6,S\n7,F")[1] == [True, False, True]
    assert lives("start,stop\n2020-01-01,2020-01-02\n2020-01-01,", end="2020-01-03") == (
        [24, 48],
        [True, False],
    )
    data = read_life_data(file("lower,upper,count\n0,1,2\n1,,5\n2,inf,1"))
    assert (data.upper.tolist(), data.count.tolist()) == ([1, np.inf, np.inf], [2, 5, 1])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time;x\n1.200;a\n2.300;b", r"Row 2, column 'time': '1.200'.*decimal="),
        ("time;x\n1.5;a\n2,5;b", r"Row 3, column 'time'.*decimal comma"),
        ("Title\n\nstart,stop\n03/04/2020,05/04/2020", r"Row 4, column 'start'.*day_first"),
        ("start,stop\n13/04/2020,14/04/2020\n04/13/2020,14/04/2020", r"Row 3.*month first"),
        ("start,stop\n2020-02-30,2020-03-05", r"Row 2.*not a date"),
        ("start,stop\n2020-03-06,2020-03-05", r"Row 2, column 'stop'.*before"),
        ("start,stop\n2020-03-01,2020-03-05\n2020-03-06,", r"Row 3.*give end"),
        ("time,status\n5,1\n6,2", r"Row 3, column 'status': '2'.*failed_values"),
        ("time,status\n5,F\n6,\n7,S", r"Row 3, column 'status': the empty cell"),
        ("time,status\n5,\n6,", r"Row 2, column 'status'"),
        ("time,status\n5,F\n6,Failled", r"Row 3.*'Failled'"),
        ("time,x\n5,1\n6,0\n7,1", r"'x'.*status=False"),
        ("hours,cycles\n5,50\n6,70", r"'hours', 'cycles'.*Give time"),
        ("a,b\n5,50\n6,70", "Give time"),
        ("time,status\n5,F\n6O,F\n7,S", r"Row 3, column 'time': '6O' is not a number"),
        ("time,status\n5,F\n,F\n7,S", r"Row 3, column 'time'"),
        ("time,status\nn/a,F\n6,F\n7,S", r"Row 2, column 'time'"),
        ("time,status\n5,F\n-6,F", r"Row 3.*negative"),
        ("time,status\n5,F\n6,5,F\n7,S", r"Row 3.*beyond the header"),
        ('time,status\n5,F\n"6,F\n7,S', "quote"),
        ("time,time\n1,2\n3,4", "Two columns"),
        ("time\n1\n2\n3\n4\n10", r"Row 6.*total_row"),
        ("id,time\na,1\nTotal,1\nb,5\nc,7", r"Row 3.*total"),
        ("1,5\n2,5", "one number or two"),
        ("", "empty"),
        ("years;x\n2;a\n1,250;b\n3,500;c", "decimal="),
        ("time\tx\n120\ta\n1.125\tb\n98.375\tc", "decimal="),
        ("heures;version\n1.200;1.1\n2.500;1.2", "decimal="),
        ("start,stop\n20-01-15,20-03-20", "year first"),
        ("hours,Etat de marche\n5,1\n6,0", "failed_values"),
        ("hours,No failure\n5,1\n6,0", "failed_values"),
        ("hours,Status (1 = scrapped)\n5,1\n6,0", "failed_values"),
        ("hours,status\n5,F\n6,P", "failed_values"),
        ("hours,type\n5,F\n6,S\n7,Faild", "'type'.*Give status"),
        ("hours,result\n5,Running\n6,Running", "Give status"),
        ("hours,mode\n5,Bearing\n6,Suspended", "Give status"),
        ("time,Number failed,Number suspended\n5,3,0\n6,2,7", "Give status"),
        ("hours,n\n5,3\n6,20\n7,8", "Give count"),
        ("hours,in service\n5,x\n6,\n7,x", "Give status"),
        ("Failure date,Shift\n2020-01-01,3\n2020-01-02,4", "Give time"),
        ("Début panne;Fin panne\n2020-01-01;2020-01-02", "Give start and stop"),
        ("id,hours\nA,100.1\nB,250.3\nTotal hours,350.5", "total_row"),
        ("hours\n100\n200\n*500", "not a number"),
        ("lower,upper,status\n1,2,F\n2,3,S", "contradicts"),
        ("time,status\n", "no rows"),
        ("\x00\x01\x02\x03binary", "not a table"),
    ],
)
def test_what_cannot_be_read_for_sure_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        lives(text)


def test_a_table_is_typed_and_says_what_it_did():
    text = "Log\nid;when;hours;note;mixed\n007;13/01/2020;1 200,5;NA;1\n\n"
    text += "010;02/03/2020;;;2\n011;;3;x;?!\nTotal;;1 203,5;;"
    table = read_table(file(text))
    assert table["id"].tolist() == ["007", "010", "011"]
    assert table["when"].tolist()[:2] == [pd.Timestamp("2020-01-13"), pd.Timestamp("2020-03-02")]
    np.testing.assert_array_equal(table["hours"], [1200.5, np.nan, 3])
    assert (table["note"][0], table["mixed"].tolist()) == ("NA", ["1", "2", "?!"])
    notes = " ".join(table.attrs["notes"])
    for expected in (
        "row 1 as a title",
        "left out: 1.",
        "row 7 as a total",
        "'mixed' is kept as text",
    ):
        assert expected in notes


@pytest.mark.parametrize("name", datasets.names())
def test_clean_files_read_as_pandas_reads_them(name):
    table = datasets.load(name)
    ours = read_table(file(table.to_csv(index=False)))
    numeric = table.select_dtypes("number")
    assert list(ours) == list(table)
    np.testing.assert_allclose(ours[list(numeric)], numeric, rtol=1e-14)


def test_a_workbook():
    day = datetime.datetime(2020, 4, 3)
    rows = [
        ["Journal"],
        [],
        ["Durée", "Censuré", "date"],
        [1.234, False, day],
        ["2,5", True, day],
        [3, False, day],
    ]
    book = {"Lisez-moi": [["Notes"]], "Données": rows}
    data = read_life_data(workbook(**book))
    assert (data.time.tolist(), data.failed.tolist()) == ([1.234, 2.5, 3], [True, False, True])
    assert read_table(workbook(**book))["date"][0] == day
    with pytest.raises(InputError, match=r"'a', 'b'.*sheet"):
        read_table(workbook(a=rows, b=rows))
    assert len(read_table(workbook(a=rows, b=rows[:5]), sheet="b")) == 2


def test_files_past_the_limits_are_refused(tmp_path, monkeypatch):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1000000"] = "time", 1
    book.save(tmp_path / "far.xlsx")
    with pytest.raises(InputError, match="limit is 20,000,000"):
        read_table(tmp_path / "far.xlsx")
    monkeypatch.setattr(_workbook, "MOST_UNPACKED_BYTES", 10**6)
    with zipfile.ZipFile(tmp_path / "packed.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", " " * 2_000_000)
    with pytest.raises(InputError, match="unpacked"):
        read_table(tmp_path / "packed.xlsx")
    monkeypatch.setattr(_grid, "MOST_BYTES", 10)
    with pytest.raises(InputError, match="limit is 10"):
        read_table(file("time\n1\n2\n3\n4\n5"))


def test_a_missing_or_damaged_file(tmp_path):
    with pytest.raises(InputError, match="Cannot read"):
        read_table(tmp_path / "none.csv")
    with pytest.raises(InputError, match="damaged"):
        read_table(io.BytesIO(workbook(a=[[1]]).read()[:300]))


def test_the_turbine_logs_contradictions_and_pareto():
    log = datasets.load("dr990_log")
    found = audit_log(start=log["start"], stop=log["stop"], hours=log["running_hours"]).set_index(
        "row"
    )
    assert found.loc[5, "problem"] == "stops before it starts"
    assert found.loc[7, ["recorded", "from_dates"]].tolist() == [912, 9240]
    assert {1, 2, 9}.isdisjoint(found.index)
    table = pareto(log["part"][:8], log["downtime_hours"][:8])
    assert table["total"].cumsum().tolist() == [336, 576, 768, 888, 1008, 1080, 1104]
    assert "".join(table["class"]) == "AAAABBC"


def test_time_zones_are_kept_or_asked_for():
    zoned = "start,stop\n2020-01-01T00:00+05:00,2020-01-01T06:00+05:00\n2020-01-01T00:00+05:00,"
    assert lives(zoned, end="2020-01-02T00:00+05:00")[0] == [6, 24]
    for text, end, cause in [
        (zoned, "2020-01-02", "times have a zone"),
        (zoned.replace("+05:00", ""), "2020-01-02T00:00+05:00", "times have no zone"),
        (zoned.replace("06:00+05:00", "06:00"), "2020-01-02", "Only some of the times"),
    ]:
        with pytest.raises(InputError, match=cause):
            lives(text, end=end)


def test_a_two_digit_year_is_in_the_past_and_noted():
    table = read_table(file("id,built\na,15/03/98\nb,16/03/08"))
    assert table["built"].dt.year.tolist() == [1998, 2008]
    assert "two-digit year" in " ".join(table.attrs["notes"])


def test_late_entry_is_not_dropped_from_intervals():
    with pytest.raises(InputError, match="cannot be combined"):
        read_life_data(file("lower,upper,seen\n2,3,1\n4,6,1"), entry="seen")


def test_an_audit_across_daylight_saving_and_with_no_unit():
    dates = {
        "start": ["2020-03-28T12:00+01:00", "2020-03-29T11:00+02:00"],
        "stop": ["2020-03-29T12:00+02:00", "2020-03-30T12:00+02:00"],
    }
    assert audit_log(**dates)["from_dates"].tolist() == [-1]
    with pytest.raises(InputError, match="must name a unit"):
        audit_log(**dates, unit=[None, None])
