import hashlib
import json

import duckdb
import polars as pl
import pytest

import pvmix
from publish.lake.store import Folder
from publish.schema.registry import FORMAT_VERSION, TABLES
from tests.making import WRITTEN_NPV, write_study


def test_every_file_has_its_registered_schema_and_the_format_version(tmp_path):
    pvmix.run(write_study(tmp_path), lake=tmp_path / "lake")
    paths = list((tmp_path / "lake").glob("*/**/*.parquet"))
    assert len(paths) > 10
    for path in paths:
        table = TABLES[path.relative_to(tmp_path / "lake").parts[1]]
        assert pl.Schema(pl.read_parquet_schema(path)) == table.schema
        assert pl.read_parquet_metadata(path)["pvmix_format_version"] == str(FORMAT_VERSION)


def test_the_tables_add_up_and_a_second_run_overwrites_nothing(tmp_path):
    study, lake = write_study(tmp_path), tmp_path / "lake"
    first = pvmix.run(study, lake=lake)
    before = {path: path.read_bytes() for path in lake.rglob("*.parquet")}
    pvmix.run(study, lake=lake, overrides={"limits.poi_mw": 5})
    assert before == {path: path.read_bytes() for path in before}

    def total(table, column):
        files = str(lake / "results" / table / "**" / "*.parquet")
        query = f"select sum({column}) from read_parquet(?) where run_id = ?"
        return duckdb.execute(query, [files, first.run_id]).fetchall()[0][0]

    assert total("cash_flows", "discounted_net") == pytest.approx(WRITTEN_NPV)
    for table in ("cases", "monthly", "hourly", "cash_flows"):
        assert total(table, "revenue") == pytest.approx(WRITTEN_NPV + 2e6)


def test_a_run_records_its_study_inputs_and_versions(tmp_path):
    run = pvmix.run(write_study(tmp_path), lake=tmp_path / "lake")
    prices = (tmp_path / "prices.csv").read_bytes()
    row = run.table("inputs").row(
        by_predicate=pl.col("source").str.ends_with("prices.csv"), named=True
    )
    assert row["sha256"] == hashlib.sha256(prices).hexdigest()
    assert (tmp_path / "lake" / row["raw_key"]).read_bytes() == prices
    assert "highspy" in json.loads(run.table("runs")["package_versions"].item())
    again = pvmix.run(json.loads(run.cases["resolved_study"].item()), lake=tmp_path / "other")
    assert again.cases["npv"].item() == pytest.approx(WRITTEN_NPV)


def test_a_changed_file_is_read_again(tmp_path):
    study, prices = write_study(tmp_path), tmp_path / "prices.csv"
    pvmix.run(study, lake=tmp_path / "lake")
    prices.write_text(prices.read_text().replace("50.0", "100.0"))
    revenue = pvmix.run(study, lake=tmp_path / "lake").cases["revenue"].item()
    assert revenue == pytest.approx(2 * (WRITTEN_NPV + 2e6))


def test_a_run_that_fails_while_moving_in_leaves_no_results(tmp_path, monkeypatch):
    move = Folder.move

    def fail_late(self, folder, target):
        if "monthly" in target:
            raise OSError("gone")
        move(self, folder, target)

    monkeypatch.setattr(Folder, "move", fail_late)
    with pytest.raises(OSError, match="gone"):
        pvmix.run(write_study(tmp_path), lake=tmp_path / "lake")
    assert not list((tmp_path / "lake" / "results").rglob("*.parquet"))


def test_a_newer_format_is_refused(tmp_path):
    run = pvmix.run(write_study(tmp_path), lake=tmp_path / "lake")
    [path] = (tmp_path / "lake" / "results" / "cases").rglob("*.parquet")
    pl.read_parquet(path).write_parquet(path, metadata={"pvmix_format_version": "99"})
    with pytest.raises(pvmix.InputError, match="upgrade pvmix"):
        run.table("cases")


def test_the_datasets_of_a_curated_table_load_as_one(tmp_path):
    study, lake = write_study(tmp_path), tmp_path / "lake"
    pvmix.run(study, lake=lake)
    pvmix.run(study, lake=lake, overrides={"configurations.b": None, "finance.lifetime_years": 1})
    for table in ("profiles", "prices", "yields"):
        frame = pl.read_parquet(lake / "curated" / table / "*.parquet")
        assert frame.schema == TABLES[table].schema
        assert frame["dataset"].n_unique() == 2


def test_curated_files_that_hold_enums_are_still_read(tmp_path):
    study, lake = write_study(tmp_path), tmp_path / "lake"
    pvmix.run(study, lake=lake)
    for path in lake.glob("curated/*/*.parquet"):
        frame, metadata = pl.read_parquet(path), pl.read_parquet_metadata(path)
        names = {"dataset", "candidate"} if "profiles" in path.parts else {"dataset"}
        frame = frame.cast({name: pl.Enum(frame[name].unique()) for name in names})
        frame.write_parquet(path, metadata={k: v for k, v in metadata.items() if "pvmix" in k})
    assert pvmix.run(study, lake=lake).cases["npv"].item() == pytest.approx(WRITTEN_NPV)


def test_a_table_converts_to_pandas(tmp_path):
    frame = pvmix.run(write_study(tmp_path), lake=tmp_path / "lake").cases.to_pandas()
    assert frame["npv"].item() == pytest.approx(WRITTEN_NPV)
