from pathlib import Path
from typing import Annotated, Literal

import pytest
from pydantic import Field

import ingest.study
from ingest.sources import read_sources
from ingest.study import load_cases, parse_overrides
from model.errors import InputError
from model.study import Study
from model.study.base import File, Number, Section

BASE = """\
site: {latitude: 37.3, longitude: -3.1}
resource: {profiles: data/profiles.csv}
prices:
  central: {file: data/prices.csv, factor: 0.5}
limits: {poi_mw: 50, area_ha: 90}
configurations:
  Fx-30.5: {structure: fixed, area_ha_per_mw: 1.1}
  NO: {structure: single_axis, area_ha_per_mw: 1.85}
costs:
  capex:
    base: 1e6
    tranches: [{up_to_mw: 010, per_mw: 560000}, {per_mw: 460000}]
finance:
  first_year: 2026
  lifetime_years: 3
  discount_rate: 0.07
"""


@pytest.fixture
def write(tmp_path):
    def write(text, name="child.yaml"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return path

    write(BASE, "base.yaml")
    return write


def one(path, *settings):
    (case,) = load_cases(path, parse_overrides(list(settings)))
    return case.study


def refusal(path, *settings):
    with pytest.raises(InputError) as caught:
        load_cases(path, parse_overrides(list(settings)))
    return str(caught.value)


def test_scalars_follow_yaml_1_2(write):
    study = one(write(BASE + "description: 1.10\n", "farm.yaml"))
    assert (study.name, study.description) == ("farm", "1.10")
    assert list(study.configurations) == ["Fx-30.5", "NO"]
    assert (study.costs.capex.base, study.costs.capex.tranches[0].up_to_mw) == (1_000_000, 10)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_windows_encodings(write, encoding):
    text = (BASE + "name: Almería €\n").replace("\n", "\r\n")
    assert one(write(text.encode(encoding))).name == "Almería €"


def test_a_stray_byte_spoils_nothing_else(write):
    assert one(write((BASE + "name: Almería # ").encode() + b"\xb0\n")).name == "Almería"


def test_extends_merges_mappings_and_replaces_the_rest(write, tmp_path):
    write("extends: ../base.yaml\nprices: {low: {files: low.csv}}\n", "sub/middle.yaml")
    study = one(
        write(
            "extends: sub/middle.yaml\nlimits: {area_ha: null}\nconfigurations: {NO: null}\n"
            "prices: {central: {factor: null}}\ncosts: {capex: {tranches: [{per_mw: 1}]}}\n"
        )
    )
    assert (study.limits.poi_mw, study.limits.area_ha) == (50, None)
    assert list(study.configurations) == ["Fx-30.5"]
    assert study.prices["central"].factor == 1
    assert (study.costs.capex.base, len(study.costs.capex.tranches)) == (1e6, 1)
    assert study.prices["central"].file == str(tmp_path / "data/prices.csv")
    assert study.prices["low"].files == (str(tmp_path / "sub/low.csv"),)


def test_set_paths_start_at_the_working_directory(write):
    study = one(write(BASE), "prices.central.file=p.csv", "resource.profiles=pvlib:723170TYA.CSV")
    assert study.prices["central"].file == str(Path.cwd() / "p.csv")
    assert study.resource.profiles == "pvlib:723170TYA.CSV"


def test_a_folder_may_look_like_a_glob(write):
    write("1", "a [1]*/data/p1.csv")
    study = one(write(BASE.replace("prices.csv", "p*.csv"), "a [1]*/study.yaml"))
    assert [found.data for found in read_sources(study.prices["central"].patterns)] == [b"1"]


SWEEP = """\
extends: base.yaml
sweep:
  configurations.Fx-30.5.max_mw: [1, 2]
  costs.capex.tranches.1.per_mw: [3, 4]
"""


def test_the_last_swept_key_varies_fastest(write):
    cases = load_cases(write(SWEEP))
    expected = [(1, 3), (1, 4), (2, 3), (2, 4)]
    assert [tuple(case.parameters.values()) for case in cases] == expected
    assert [
        (case.study.configurations["Fx-30.5"].max_mw, case.study.costs.capex.tranches[1].per_mw)
        for case in cases
    ] == expected


def test_set_wins_over_the_sweep(write):
    path = write(SWEEP)
    cases = load_cases(path, {"configurations.Fx-30.5.max_mw": 9})
    assert [case.parameters for case in cases] == [
        {"costs.capex.tranches.1.per_mw": price} for price in (3, 4)
    ]
    assert cases[1].study.configurations["Fx-30.5"].max_mw == 9
    assert one(path, "sweep=null").costs.capex.tranches[1].per_mw == 460_000
    inside = ["sweep=null", "sweep.limits=[{poi_mw: 1, area_ha: 2}]", "limits.poi_mw=7"]
    limits = one(path, *inside).limits
    assert (limits.poi_mw, limits.area_ha) == (7, 2)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("limits:\n  poi: 3", "line 3: limits.poi: unknown key; did you mean `poi_mw`?"),
        ("limits: {area_h: null}", "line 2: limits.area_h: unknown key; did you mean `area_ha`?"),
        ("swep: {}", "did you mean `sweep`?"),
        ("sweep:\n  limits.poi_mv: [1]", "line 3: limits.poi_mv: unknown key"),
        ("sweep:\n  limits.poi_mw:\n  - 1\n  - -1", "line 5: limits.poi_mw: should be greater"),
        ("sweep: {limits.poi_mw: 3}", "line 2: sweep.limits.poi_mw: should be a dotted key"),
        ("finance: {inflation: x}", "finance.inflation: should be a number or a list, not 'x'"),
        ("finance: {inflation: [0, x]}", "finance.inflation.1: should be a number, not 'x'"),
        ("finance: {inflation: 3}", "finance.inflation: rates are fractions"),
        ("finance:\n  inflation: [0.1]", "line 3: finance.inflation: has 1 values"),
        ("finance: {first_year: null}", "line 2: finance.first_year: is missing"),
        ("name: a\nname: b", "line 3: name: appears twice (first on line 2)"),
        ("configurations: {N0: null}", "configurations.N0: is empty, and there is no such entry"),
        ("configurations: {NO: {structure: fixd}}", "did you mean `fixed`?"),
        ("costs: {surcharges: {dualaxis: {}}}", "did you mean `dual_axis`?"),
        ("limits:\n\tpoi_mw: 3", "line 3: YAML does not allow tabs"),
        ("limits: &a {poi_mw: *a}", "an alias contains itself"),
    ],
)
def test_errors_name_the_file_line_key_and_fix(write, text, expected):
    path = write(f"extends: base.yaml\n{text}\n")
    message = refusal(path)
    assert message.startswith(str(path))
    assert expected in message


def test_errors_blame_whoever_holds_the_key(write):
    child = write("extends: base.yaml\nfinance: {first_year: 2030}\n")
    assert refusal(child, "limits.poi=1").startswith("--set: limits.poi: unknown key")
    assert "dotted.key=value" in refusal(child, "limits.poi_mw")
    write(BASE.replace("discount_rate", "discont_rate"), "base.yaml")
    assert "base.yaml, line 16: finance.discont_rate: unknown key" in refusal(child)
    write("extends: child.yaml\n", "base.yaml")
    assert "child.yaml -> base.yaml -> child.yaml" in refusal(child)


class Span(Section):
    first: Number = Field(alias="from")
    to: Number


class Fixed(Section):
    type: Literal["fixed"]
    price: Number | tuple[Number, ...] | Span


class Indexed(Section):
    type: Literal["indexed"]
    index_file: File


class Grown(Study):
    deals: tuple[Annotated[Fixed | Indexed, Field(discriminator="type")], ...] = ()


def test_any_schema_is_followed(write, tmp_path, monkeypatch):
    monkeypatch.setattr(ingest.study, "Study", Grown)
    path = write(
        "extends: base.yaml\ndeals:\n- {type: fixed, price: {from: 1, to: 2}}\n"
        "- {type: indexed, index_file: i.csv}\n"
    )
    fixed, indexed = one(path, "deals.0.price.from=0").deals
    assert (fixed.price.first, indexed.index_file) == (0, str(tmp_path / "i.csv"))
    assert "deals.0.price.form: unknown key; did you mean `from`?" in refusal(
        path, "deals.0.price.form=0"
    )
    assert "deals.1.type: should be one of 'fixed', 'indexed'" in refusal(path, "deals.1.type=x")
    assert "deals.1.price: unknown key; the keys here are type, index_file" in refusal(
        path, "deals.1.price=1"
    )
