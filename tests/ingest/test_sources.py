import subprocess
import sys
from pathlib import Path

import pytest

from ingest.sources import read_sources
from model.errors import InputError


def test_files_globs_and_folders_are_sorted_and_read_once(tmp_path):
    (tmp_path / "deep").mkdir()
    for name in ("b.csv", "a.csv", "deep/c.csv", ".DS_Store", "~$a.xlsx"):
        (tmp_path / name).write_text(name)
    found = read_sources([str(tmp_path / "b.csv"), str(tmp_path / "*.csv"), str(tmp_path)])
    assert [source.data for source in found] == [b"a.csv", b"b.csv", b"deep/c.csv"]


def test_a_missing_file_names_its_neighbour(tmp_path):
    (tmp_path / "prices.csv").touch()
    with pytest.raises(InputError, match=r"no such file; did you mean .*prices\.csv"):
        read_sources([str(tmp_path / "Prices.cvs")])


def test_the_readers_stay_light():
    script = (
        "import sys, ingest.study, ingest.prices, ingest.weather, ingest.sources\n"
        "assert ingest.sources.read_sources(['pvlib:723170TYA.CSV'])[0].data[:6] == b'723170'\n"
        "assert not {'pandas', 'pvlib', 'pyarrow', 'requests'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True, cwd=Path(__file__).parents[2])
