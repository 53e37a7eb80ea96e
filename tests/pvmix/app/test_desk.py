"""What lies under the page: its study, the files that it may read, and its queue."""

import asyncio
import threading

import pytest

import pvmix
from model import progress
from publish.report import render_part
from pvmix._app import levers
from pvmix._app.answer import STAGES, view_of
from pvmix._app.desk import Desk, example, studies_of
from pvmix._app.start import EXAMPLES
from pvmix._app.trials import keys_of
from pvmix._app.work import Job, Queue
from pvmix._session import RECENT_CALLS
from tests.making import WRITTEN_NPV, write_study


@pytest.fixture
def desk(tmp_path):
    made = Desk(str(tmp_path / "lake"))
    [keys] = studies_of(write_study(tmp_path)).values()
    made.open(keys)
    return made


@pytest.mark.parametrize(
    "change",
    [
        {"prices.central.file": "other.csv"},
        {"prices": {"low": {"files": ["other.csv"]}}},
        {"prices.central": {"file": 2024}},
        {"resource": {"profiles": None, "weather_files": "pvlib:../other.csv"}},
        {"wind.w": {"speed": {"file": "other.csv"}, "turbine": "curve.csv"}},
        {"tariff.preset": "other.YAML"},
        {"solver.export": "model.lp"},
        {"resource.pvgis.base_url": "http://127.0.0.1:9"},
        {"limits.parcels.a.exclusions.b.file": "other.kml"},
    ],
)
def test_no_other_file_or_address_can_be_named(desk, change):
    with pytest.raises(pvmix.InputError, match="reads only the study's own files"):
        desk.change(change)
    assert desk.result.cases["npv"][0] == pytest.approx(WRITTEN_NPV)


@pytest.mark.parametrize("key", ["extends", "sweep", "scenarios.x"])
def test_no_key_that_makes_cases_can_be_set(desk, key):
    with pytest.raises(pvmix.InputError, match="no key of one case"):
        desk.change({key: {"prices.central.file": ["other.csv"]}})


def test_an_upload_stays_in_its_folder_and_may_be_read(desk, tmp_path):
    [path] = desk.keep({"../../a*.csv": (tmp_path / "prices.csv").read_bytes()})
    assert [str(it) for it in (tmp_path / "lake/uploads").glob("*/*")] == [path]
    desk.change({"prices.central.file": path})
    assert desk.result.cases["npv"][0] == pytest.approx(WRITTEN_NPV)


def test_what_limits_the_design(desk):
    desk.change({"configurations.a.max_mw": 4, "limits.area_ha": 50})
    text = render_part("limits", view_of(desk.result._at_a_glance()), None)
    # Only `b` can use a further MW, and each of its MW earns 46,000.
    assert "46,000 EUR" in text
    assert ("</dt><dd>4 MW" in text, "hectare" in text) == (True, False)


def test_an_answer_does_not_depend_on_those_before_it(tmp_path):
    desk = Desk(str(tmp_path))
    desk.open(studies_of(None)["demo"])
    first = desk.result._built_mw()
    for factor in (1.3, 1):
        desk.change({"costs.capex_factor": factor})
    assert desk.result._built_mw() == first


def test_a_study_that_opens_infeasible_can_be_relaxed(tmp_path):
    desk, study = Desk(str(tmp_path)), write_study(tmp_path, limits={"area_ha": 5, "min_kw": 9000})
    with pytest.raises(pvmix.InputError, match="conflict"):
        desk.open(studies_of(study)["study"])
    desk.change({"limits.area_ha": 30})
    assert desk.result.cases["npv"][0] == pytest.approx(WRITTEN_NPV)


def test_layouts_that_are_switched_off_are_said_to_be(desk):
    before = view_of(desk.result)
    desk.change({"configurations.a.max_mw": 0, "configurations.b.max_mw": 0})
    assert "every layout is ruled out" in render_part("decision", view_of(desk.result), before)
    assert "b may be built" in render_part("pinned", view_of(desk.result), before)


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_example_opens_and_has_valid_levers(name, tmp_path):
    desk = Desk(str(tmp_path))
    desk.open(next(iter(studies_of(example(name)).values())))
    for parts, depth in list(STAGES.values())[:-1]:
        view = view_of(depth(desk.result))
        assert "".join(render_part(part, view, view) for part in parts) or parts == ("land",)
    changes = [
        it.changes(it.value * it.scale)
        for group in levers.sliders(desk.study).values()
        for it in group
    ]
    changes += [
        change for it in levers.switches(desk.study, desk.keys, {}) for change in (it.on, it.off)
    ]
    assert len(changes) > 6
    for change in changes:
        assert desk.session._cases(change)


def test_every_key_is_offered_with_its_meaning(desk):
    found = {
        key: (value, meaning)
        for key, value, meaning in keys_of(desk.study.model_dump(mode="json", by_alias=True))
    }
    assert found["costs.capex.tranches.0.per_mw"][0] == 100_000
    for key in (
        "battery.hours",
        "tariff.import.growth",
        "configurations.b.gcr",
        "finance.debt.dscr",
    ):
        assert found[key][1]


def test_a_session_forgets_unused_data_and_old_results_keep_theirs(tmp_path):
    session = pvmix.Session(write_study(tmp_path))
    first, counts = session.solve(), []
    for step in range(3 * RECENT_CALLS):
        session.solve({"prices.central.escalation": 0.01 * (step + 1)})
        counts.append((len(session._memory.files), len(session._curator._done)))
    assert counts[RECENT_CALLS] == counts[-1]
    assert session.solve().cases["npv"][0] == pytest.approx(WRITTEN_NPV)
    first.save(tmp_path / "lake")
    assert len(list((tmp_path / "lake/curated/prices").iterdir())) == 1


def test_a_newer_job_stops_an_older_one_and_follow_ups_come_last():
    answers, started = [], threading.Event()

    def endless():
        started.set()
        while True:
            progress.stage("Solving")

    async def main():
        queue = Queue(lambda: None)
        queue.follow_ups["chart"] = Job("chart", lambda: "chart", answers.append)
        queue.ask(Job("slider", endless, answers.append))
        await asyncio.to_thread(started.wait)
        queue.ask(Job("bad", lambda: pvmix.check("absent.yaml"), answers.append))
        queue.ask(Job("slider", lambda: "new", answers.append))
        await queue._task
        return queue.errors

    assert list(asyncio.run(main())) == ["bad"]
    assert answers == ["new", "chart"]
