import json
import os
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

os.environ |= {
    "PREFECT_API_URL": "",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "DO_NOT_TRACK": "1",
    # A test that forgets its own server must not reach the real one.
    "PVMIX_PVGIS_URL": "http://127.0.0.1:9",
    "AWS_ENDPOINT_URL": "http://127.0.0.1:9",
    "AWS_EC2_METADATA_DISABLED": "true",
}

SHARED = Path(__file__).resolve().parents[2] / "shared"


# What `--quick` leaves out: whole commands, servers, real files and the longest comparisons.
SLOW_FIXTURES = {"cli", "shared"}
SLOW_PARTS = {
    "flows",
    "pvmix",
    "released",
    "workbook",
    "test_browser.py",
    "test_bucket.py",
    "test_durability.py",
    "test_incentive_references.py",
    "test_manual.py",
    "test_monthly_cap.py",
}
# Of a test's many seeds or examples, it runs this many.
QUICK_EXAMPLES = 4


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="a sample that takes about a minute")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("--quick"):
        return
    seen, kept, left = Counter(), [], []
    for item in items:
        seen[test := (item.path, item.originalname)] += 1
        parts = item.path.relative_to(Path(__file__).parent).parts
        is_slow = SLOW_PARTS.intersection(parts) or SLOW_FIXTURES.intersection(item.fixturenames)
        (left if is_slow or seen[test] > QUICK_EXAMPLES else kept).append(item)
    config.hook.pytest_deselected(items=left)
    items[:] = kept


def unavailable(reason):
    """Skip on a developer's machine; in CI, where everything must be present, fail."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(scope="session")
def shared():
    if not (SHARED / "cases").is_dir():
        unavailable("needs the reference cases and real files in ../shared")
    return SHARED


@pytest.fixture
def cli(tmp_path):
    """Run the real command in an empty folder. With --json the result has a `document`."""

    def run(*arguments, code=0, env=None):
        done = subprocess.run(
            [sys.executable, "-m", "pvmix", *map(str, arguments)],
            cwd=tmp_path,
            env=os.environ | {"PYTHONUTF8": "1"} | (env or {}),
            capture_output=True,
            encoding="utf-8",
        )
        assert done.returncode == code, done.stderr
        assert "Traceback" not in done.stderr
        if "--json" in arguments and done.stdout:
            done.document = json.loads(done.stdout)
        return done

    return run
