"""`pvmix inspect`, and that every real file is taken for what it is."""

import zipfile
from datetime import UTC, datetime, timedelta

import pytest
import xlsxwriter

from ingest.inspection import inspect
from model.errors import InputError
from model.study.series import Reading
from tests.making import write_study
from tests.pvgis_server import made_up_body

OPTIONS = ("timezone", "column", "unit", "year", "stamps")


def test_a_doubt_is_named_and_an_option_settles_it(cli, tmp_path):
    rows = [f"2024-06-01 {hour:02}:00;{hour},5" for hour in range(24)]
    (tmp_path / "p.csv").write_text("\n".join(["time;price EUR/MWh", *rows]))
    assert "timezone" in cli("inspect", "p.csv", code=2).stderr
    found = cli("inspect", "p.csv", "--timezone", "Europe/Madrid", "--json").document
    expected = {"kind": "prices", "rows": 24, "step_minutes": 60, "mean": 12, "warnings": []}
    expected |= {"start": "2024-05-31T22:00:00Z", "end": "2024-06-01T21:00:00Z"}
    assert {key: found[key] for key in expected} == expected
    assert "Europe/Madrid" in cli("inspect", "p.csv", "--timezone", "Europe/Madrid").stdout
    assert "--timezone" in cli("inspect", "p.csv", "--timezone", "Mars", code=2).stderr


def kind_of(path):
    if "prices" in path.parts or "tariffs" in path.parts or path.name.startswith("prices"):
        return "prices"
    return "load" if "load" in path.parts else "weather"


def test_every_real_file_is_recognised_or_its_doubt_is_named(shared):
    paths = [p.relative_to(shared) for p in (shared / "data").rglob("*") if p.is_file()]
    paths = [p for p in paths if p.suffix != ".md" and "header_and_footer" not in p.name]
    wrong = {}
    for path in paths:
        try:
            summary = inspect([str(shared / path)], None, {})
            if summary.kind != kind_of(path):
                wrong[path] = summary.kind
        except InputError as error:
            if not any(f"`{option}`" in str(error) for option in OPTIONS):
                wrong[path] = str(error)
    assert len(paths) > 100
    assert wrong == {}


def test_an_unknown_kind_is_refused():
    with pytest.raises(InputError, match="--kind"):
        inspect(["x.csv"], "tides", {})


def test_every_reading_key_is_an_option(cli):
    shown = cli("inspect", "--help", env={"COLUMNS": "200"}).stdout
    keys = set(Reading.model_fields) - {"file", "files"}
    assert [key for key in keys if f"--{key.replace('_', '-')} " not in shown] == []


def test_clock_and_the_longest_gap_change_what_is_read(cli, tmp_path):
    rows = [f"2024-07-0{day},{hour},50" for day in (1, 2) for hour in range(1, 25)]
    (tmp_path / "p.csv").write_text("\n".join(["date,hour,price", *rows[:10], *rows[15:]]))
    command = ("inspect", "p.csv", "--timezone", "Europe/Madrid", "--json")
    plain = cli(*command).document
    given = cli(*command, "--clock", "elapsed", "--max-gap-hours", 5).document
    # Midnight in Madrid is 22:00 UTC in summer, and 23:00 on a clock that ignores summer time.
    assert (plain["start"], given["start"]) == ("2024-06-30T22:00:00Z", "2024-06-30T23:00:00Z")
    assert "max_gap_hours" in str(plain["warnings"])
    assert "max_gap_hours" not in str(given["warnings"])


def test_a_power_file_takes_its_peak_and_its_longest_gap(cli, tmp_path):
    query = {"lat": 40, "lon": 0, "startyear": 2023, "endyear": 2023, "pvcalculation": "1"}
    lines = made_up_body(query | {"peakpower": 5}).splitlines()
    kept = [line for line in lines if not line.startswith((b"Nominal", b"2023060", b"2023061"))]
    (tmp_path / "p.csv").write_bytes(b"\n".join(kept))
    plain = cli("inspect", "p.csv", "--json").document
    assert all(key in str(plain["warnings"]) for key in ("profile_peak_kw", "max_gap_hours"))
    options = ("--profile-peak-kw", 5, "--max-gap-hours", 500)
    given = cli("inspect", "p.csv", "--json", *options).document
    assert not any(key in str(given["warnings"]) for key in ("profile_peak_kw", "max_gap_hours"))
    # Without a peak the irradiance is shown, and the file's power per kWp is 0.8 of that.
    assert given["mean"] == pytest.approx(0.8 * plain["mean"], rel=1e-4)


def test_files_of_two_kinds_are_refused_in_any_order_and_in_an_archive(tmp_path):
    write_study(tmp_path)
    weather, prices = tmp_path / "profiles.csv", tmp_path / "prices.csv"
    with zipfile.ZipFile(tmp_path / "both.zip", "w") as archive:
        archive.write(weather, "a.csv")
        archive.write(prices, "b.csv")
    for paths in ([weather, prices], [prices, weather], [tmp_path / "both.zip"]):
        with pytest.raises(InputError, match=r"(?=.*holds weather)(?=.*holds prices).*its own"):
            inspect(list(map(str, paths)), None, {})
    assert [inspect([str(it)], None, {}).kind for it in (weather, prices)] == ["weather", "prices"]


@pytest.mark.parametrize("is_1904", [False, True])
@pytest.mark.parametrize("layout", ["stamp", "day number", "date and time", "hour's end"])
def test_a_workbook_reads_the_same_in_either_date_system(tmp_path, is_1904, layout):
    first = datetime(2027, 1, 1)
    with xlsxwriter.Workbook(tmp_path / "p.xlsx", {"date_1904": is_1904}) as book:
        sheet = book.add_worksheet()
        day, clock = (book.add_format({"num_format": it}) for it in ("dd/mm/yyyy", "hh:mm"))
        is_one_column = layout in ("stamp", "day number")
        sheet.write_row(0, 0, ["price EUR/MWh", "date", None if is_one_column else "time"])
        for row in range(1, 73):
            at = first + timedelta(hours=row - 1)
            sheet.write(row, 0, row)
            if is_one_column:
                sheet.write_datetime(row, 1, at, day if layout == "stamp" else book.add_format())
            else:
                sheet.write_datetime(row, 1, at.date(), day)
                sheet.write_number(row, 2, (at.hour + (layout == "hour's end")) / 24, clock)
    options = {"timezone": "UTC"} | ({"stamps": "end"} if layout == "hour's end" else {})
    found = inspect([str(tmp_path / "p.xlsx")], None, options)
    assert (found.rows, found.mean) == (72, 36.5)
    assert (found.start, found.end) == (
        datetime(2027, 1, 1, tzinfo=UTC),
        datetime(2027, 1, 3, 23, tzinfo=UTC),
    )


def test_the_sample_in_the_1904_system_has_a_year_of_hours(shared):
    found = inspect([str(shared / "samples/faults/dates-1904.xlsx")], None, {"timezone": "UTC"})
    assert (found.rows, found.start) == (8760, datetime(2027, 1, 1, tzinfo=UTC))
