import pytest
import yaml

from ingest.study import load_cases
from model.errors import InputError
from tests.making import PLAIN

LAUGHS = "a0: &a0 [x, x]\n" + "".join(
    f"a{i + 1}: &a{i + 1} [{f'*a{i}, ' * 9}]\n" for i in range(12)
)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (LAUGHS, "line 6: has over 200,000 values"),
        ("a: " + "[" * 5000, "nested over 30"),
        ("a: &a [*a]", "contains itself"),
        ("a0: &a0 x\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}]\n" for i in range(50)), "nested"),
        ("# " + "x" * 2_000_000, "may have 1 MB"),
    ],
    ids=["aliases", "depth", "cycle", "depth by aliases", "size"],
)
def test_an_oversized_study_is_refused(tmp_path, text, said):
    (tmp_path / "big.yaml").write_text(text)
    with pytest.raises(InputError, match=rf"big\.yaml.*{said}"):
        load_cases(tmp_path / "big.yaml")


def test_a_sweep_is_counted_before_it_is_expanded():
    sweep = dict.fromkeys(["limits.poi_mw", "limits.area_ha", "costs.capex_factor"], range(1, 1001))
    with pytest.raises(InputError, match="1,000,000,000 cases, and the limit is 20,000"):
        load_cases(PLAIN | {"sweep": sweep})


@pytest.mark.parametrize(("encoding", "count"), [("cp1251", 1), ("utf-8-sig", 0), ("utf-16", 0)])
def test_a_name_in_a_legacy_code_page_is_a_named_doubt(tmp_path, encoding, count):
    path = tmp_path / "study.yaml"
    path.write_text("name: Солнце\n" + yaml.safe_dump(PLAIN), encoding)
    warnings = load_cases(path)[0].warnings
    assert ["line 1: is not UTF-8" in warning for warning in warnings] == [True] * count
