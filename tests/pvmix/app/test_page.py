"""The live page in a real browser."""

import base64
import shutil
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import openpyxl
import polars as pl
import pvlib
import pytest
import requests
from playwright.sync_api import expect, sync_playwright

import pvmix
from benchmarks.app import DEMO, LAPTOP, SETTLED, drag, serving
from publish.formatting import money, percent
from tests.conftest import unavailable
from tests.land_files import geojson, rectangle
from tests.making import write_study
from tests.publish.report.test_browser import QUIET

PATIENCE_MS = 180_000
DEMO_NPV = "22.46 M EUR"
expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("app")


@pytest.fixture(scope="module")
def address(folder):
    with serving(folder) as (found, _):
        yield found


@pytest.fixture(scope="module")
def browser():
    if not (executable := shutil.which("chromium")):
        unavailable("needs Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable, args=QUIET)


class User:
    def __init__(self, context, address):
        self.page = page = context.new_page()
        self.faults = []
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.goto(address)
        self.settle()
        self.npv = page.locator("[data-figure=npv]")

    def settle(self):
        self.page.wait_for_function(SETTLED)

    def until_new(self, act):
        before = self.page.locator(".decision h1").inner_text()
        act()
        expect(self.page.locator(".decision h1")).not_to_have_text(before)
        self.settle()

    def field(self, key):
        return self.page.locator(f'[data-key="{key}"] input').first

    def type(self, key, value):
        self.field(key).fill(str(value))
        self.field(key).press("Enter")

    def click(self, name, role="button"):
        self.page.get_by_role(role, name=name, exact=True).click()

    def error(self, name):
        return self.page.locator(f'[data-error="{name}"]')

    def set_key(self, key, value):
        self.click("Any key", "tab")
        self.page.get_by_label("Key", exact=True).fill(key)
        self.page.get_by_role("option", name=key, exact=True).click()
        expect(self.page.locator(".meaning")).to_contain_text(key)
        self.page.get_by_label("Value", exact=True).fill(value)
        self.click("Apply")

    def upload(self, kind, path):
        self.page.locator(f"[data-kind={kind}] input[type=file]").set_input_files(path)
        return self.page.locator(f"[data-kind={kind}]")

    def download(self, name, folder):
        self.click("Download")
        with self.page.expect_download() as started:
            self.page.locator(".q-menu").get_by_text(name, exact=True).click()
        expect(self.page.locator(".q-menu")).to_have_count(0)
        started.value.save_as(path := folder / started.value.suggested_filename)
        return path

    def shows_what_a_run_gives(self, cli, folder):
        [case] = cli("run", self.download("Study", folder), "--json").document["cases"]
        shown = {
            key: self.page.locator(f"[data-figure={key}]").inner_text() for key in ("npv", "irr")
        }
        assert shown == {"npv": money(case["npv"], "EUR"), "irr": percent(case["irr"])}
        return case


@pytest.fixture
def outside():
    """The addresses beyond loopback that the browser asked for. None is let through."""
    return []


@pytest.fixture
def context(browser, outside):
    def stop(route):
        outside.append(route.request.url)
        route.abort()

    with browser.new_context(viewport=LAPTOP) as made:
        made.set_default_timeout(PATIENCE_MS)
        made.route(lambda url: urlsplit(url).hostname not in ("127.0.0.1", None), stop)
        yield made


@pytest.fixture
def user(context, address, outside):
    yield (found := User(context, address))
    assert (found.faults, outside) == ([], [])


def test_sliders_and_switches_give_what_a_run_of_the_download_gives(user, cli, tmp_path):
    expect(user.npv).to_have_text(DEMO_NPV)
    for key, share in {
        "limits.poi_mw": 0.3,
        "prices.illustrative.curve.midday_dip": 0.6,
        "contracts.ppa.share": 0.5,
    }.items():
        user.until_new(lambda key=key, share=share: drag(user.page, key, share))
    for name in ("tracker", "Battery", "Wind"):
        user.until_new(lambda name=name: user.click(name, "switch"))
    user.until_new(lambda: user.type("battery.capex_per_mwh", 90))
    case = user.shows_what_a_run_gives(cli, tmp_path)
    assert ("tracker" in case["capacity_mw"], case["battery_mw"] > 0, case["wind_mw"] > 0) == (
        False,
        True,
        True,
    )
    study = (tmp_path / "demo.yaml").read_text("utf-8")
    for line in ("poi_mw: 30.0", "midday_dip: 0.9", "share: 0.5", "capex_per_mwh: 90000.0"):
        assert line in study
    assert money(case["npv"], "EUR") in user.download("Report", tmp_path).read_text("utf-8")
    assert "Returns" in openpyxl.load_workbook(user.download("Workbook", tmp_path)).sheetnames


def test_it_fits_a_laptop_and_works_by_keyboard(user):
    page = user.page
    assert page.evaluate(
        "[document.documentElement.scrollWidth, document.documentElement.scrollHeight]"
    ) == [1366, 768]
    for part in (page.get_by_role("switch", name="Battery"), page.locator(".cash_flows figure")):
        expect(part).to_be_in_viewport(ratio=0.95)
    page.mouse.move(800, 600)
    page.mouse.wheel(0, 3000)
    expect(page.locator(".considered table").last).to_be_in_viewport(ratio=0.95)
    user.field("limits.poi_mw").focus()
    page.keyboard.press("Tab")
    user.until_new(lambda: page.keyboard.press("ArrowRight"))
    expect(user.field("limits.poi_mw")).to_have_value("51")
    page.get_by_role("switch", name="tracker").focus()
    user.until_new(lambda: page.keyboard.press("Space"))


def test_bad_input_is_said_beside_its_field_and_the_last_answer_stays(user):
    user.type("limits.poi_mw", -5)
    expect(user.error("limits.poi_mw")).to_contain_text("greater than or equal to 0")
    user.settle()
    expect(user.npv).to_have_text(DEMO_NPV)
    user.until_new(lambda: user.type("limits.poi_mw", 40))
    expect(user.error("limits.poi_mw")).to_be_hidden()


def test_the_last_of_many_quick_moves_wins_and_two_tabs_are_apart(user, context, address):
    other = User(context, address)
    for mw in (10, 80, 20, 70, 30):
        user.type("limits.poi_mw", mw)
    user.type("costs.capex_factor", 90)
    study = pvmix.Session(DEMO)
    npv = study.solve({"limits.poi_mw": 30, "costs.capex_factor": 0.9}).cases["npv"][0]
    expect(user.npv).to_have_text(money(npv, "EUR"))
    user.settle()
    expect(user.npv).to_have_text(money(npv, "EUR"))
    other.until_new(lambda: other.type("limits.area_ha", 60))
    expect(other.field("limits.poi_mw")).to_have_value("50")


def test_long_work_shows_progress_greys_the_old_figures_and_can_be_cancelled(user):
    grid = "{tilt_deg: {from: 5, to: 50, step: 1}, azimuth_deg: {from: 90, to: 270, step: 2}}"
    user.set_key("configurations.south-30", grid)
    user.click("Design", "tab")
    expect(user.page.get_by_role("status").filter(has_text="Profiles")).to_be_visible()
    expect(user.page.locator(".decision")).to_have_attribute("aria-busy", "true")
    user.click("Cancel")
    expect(user.page.get_by_role("button", name="Cancel")).to_be_hidden()
    user.settle()
    expect(user.npv).to_have_text(DEMO_NPV)
    user.until_new(lambda: user.type("limits.poi_mw", 40))


def test_a_pin_ones_own_design_and_a_sweep(user):
    page = user.page
    user.click("Pin this case")
    user.until_new(lambda: user.type("limits.poi_mw", 25))
    expect(page.locator(".pinned")).to_contain_text("Connection 50 MW 25 MW", use_inner_text=True)
    expect(page.locator(".decision")).to_contain_text("−8.18 M")
    user.click("Your design", "tab")
    page.get_by_label("south-30, MW").fill("0")
    page.get_by_label("tracker, MW").fill("0")
    user.click("Value this design")
    expect(page.locator(".own")).to_contain_text("gives up 14.28 M EUR of NPV")
    user.type("limits.poi_mw", 50)
    expect(page.locator(".own")).to_contain_text(f"gives up {DEMO_NPV}")
    user.click("Sweep", "tab")
    user.click("Sweep")
    expect(page.locator(".swept")).to_contain_text(
        "Between 60 MW and 65 MW, the design drops single"
    )


def test_saved_runs_open_and_compare(user, folder):
    user.until_new(lambda: user.type("limits.area_ha", 61))
    saved = user.npv.inner_text()
    user.click("Save to the lake")
    run_id = user.page.get_by_text("Saved as run").inner_text().split()[-1].rstrip(".")
    assert money(pvmix.Run(str(folder / "data_lake"), run_id).cases["npv"][0], "EUR") == saved
    user.until_new(lambda: user.type("limits.area_ha", 90))
    user.click("Saved runs", "tab")
    user.page.get_by_role("button", name="Compare the run").first.click()
    expect(user.page.locator(".pinned")).to_contain_text("61 ha")
    user.click("Saved runs", "tab")
    user.page.get_by_role("button", name="Open the run").first.click()
    expect(user.field("limits.area_ha")).to_have_value("61")
    expect(user.npv).to_have_text(saved)


def test_a_farm_from_real_files(user, shared, cli, tmp_path, outside):
    page, name = user.page, "<img src=x onerror=alert(1)>"
    (land := tmp_path / "my land.geojson").write_text(
        geojson({name: rectangle(500, 300)}, -3.07, 37.32)
    )
    user.click("Files and new study", "tab")
    expect(user.upload("land", land)).to_contain_text(f"{name} 15.0000", use_inner_text=True)
    weather = shared / "data/pvgis/spain/guadix_SA3_horizontal_components_2023.csv"
    expect(user.upload("weather", weather)).to_contain_text("7 hours in daylight are zero")
    expect(user.upload("prices", shared / "data/prices/spain/es_2024.csv")).to_contain_text("8,784")
    user.click("Find the design")
    expect(user.error("start")).to_have_text("Fill in: Connection, MW.")
    page.locator(".panels").get_by_label("Connection, MW").fill("10")
    user.click("Find the design")
    expect(user.error("start")).to_contain_text("turn on “Repeat its years”")
    page.get_by_role("switch", name="Repeat its years").click()
    user.click("Find the design")
    expect(page.locator(".land svg")).to_be_visible()
    user.settle()
    assert user.shows_what_a_run_gives(cli, tmp_path)["land_ha"] == pytest.approx(15)
    assert b"<Polygon>" in user.download("Plan for Google Earth", tmp_path).read_bytes()
    assert (page.locator("img[src=x]").count(), outside) == (0, [])
    with page.expect_request("https://tile.openstreetmap.org/**"):
        page.get_by_role("switch", name="Show the plan on a map").click()
    page.close()
    assert {urlsplit(url).hostname for url in outside} <= {"tile.openstreetmap.org"}
    outside.clear()


def test_a_home_from_a_meter_file_whose_doubt_is_settled_on_the_page(user, cli, tmp_path):
    hours = pl.datetime_range(pl.datetime(2023, 1, 1), pl.datetime(2023, 12, 31, 23), "1h")
    pl.select(time=hours.dt.strftime("%Y-%m-%d %H:%M"), kwh=0.5).write_csv(
        meter := tmp_path / "meter.csv"
    )
    user.click("Files and new study", "tab")
    user.click("Home")
    expect(user.page.locator(".decision")).to_contain_text("kWp")
    user.click("Files and new study", "tab")
    box = user.upload("load", meter)
    expect(user.error("upload load")).to_contain_text("zone")
    box.get_by_label("Time zone").fill("UTC")
    box.get_by_label("Time zone").press("Enter")
    expect(box).to_contain_text("8,760")
    user.click("Use the files in it")
    expect(user.page.locator(".key_figures")).to_contain_text("4,380 kWh a year")
    user.click("Files and new study", "tab")
    weather = Path(pvlib.__file__).parent / "data" / "723170TYA.CSV"
    expect(user.upload("weather", weather)).to_contain_text("TMY3")
    user.click("Home or factory")
    for label, text in (("Latitude", "36.1"), ("Longitude", "-79.95")):
        user.page.get_by_label(label, exact=True).fill(text)
    user.page.get_by_role("combobox", name="Time zone").fill("New_York")
    user.click("America/New_York", "option")
    user.click("Find the design")
    expect(user.page.locator(".decision")).to_contain_text("whatever no file gave")
    user.settle()
    assert user.shows_what_a_run_gives(cli, tmp_path)["yearly_load_kwh"] == pytest.approx(4380)


def test_an_infeasible_case_opens_with_its_controls(context, tmp_path):
    sweep = {"limits.poi_mw": [10, 5]}
    study = write_study(tmp_path, limits={"area_ha": 5, "min_kw": 9000}, sweep=sweep)
    with serving(tmp_path, str(study)) as (address, _), context.new_page() as page:
        page.goto(address)
        expect(page.locator("[data-error=open]")).to_contain_text("conflict")
        expect(page.get_by_text("Case 1 of 2")).to_be_visible()
        page.get_by_label("Land, ha").first.fill("30")
        page.keyboard.press("Enter")
        expect(page.locator("[data-figure=npv]")).to_have_text("920,000 EUR")
        expect(page.locator("[data-error=open]")).to_be_hidden()


def test_only_its_own_host_origin_and_token_are_served(address):
    plain, host = address.partition("?")[0], urlsplit(address).netloc

    def status(url, method="GET", **headers):
        return requests.request(method, url, headers=headers, timeout=60).status_code

    assert urlsplit(address).hostname == "127.0.0.1"
    assert [status(url) for url in (address, plain, f"{plain}?token=x", f"{plain}?token=é")] == [
        200,
        403,
        403,
        403,
    ]
    assert status(address, Host=f"example.test:{urlsplit(address).port}") == 403
    assert status(address, Origin="http://127.0.0.1:1") == 403
    socket = f"{plain}_nicegui_ws/socket.io/?EIO=4&transport=websocket&{urlsplit(address).query}"
    upgrade = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec-WebSocket-Version": "13"}
    upgrade["Sec-WebSocket-Key"] = base64.b64encode(bytes(16)).decode()
    assert status(socket, Origin="http://example.test", **upgrade) == 403
    connection = HTTPConnection(host, timeout=60)
    connection.request(
        "POST", f"/?{urlsplit(address).query}", headers={"Content-Length": "200000001"}
    )
    assert connection.getresponse().status == 413


def test_a_bad_study_or_port_is_one_message(cli, address):
    assert "cannot be read" in cli("app", "absent.yaml", "--no-browser", code=2).stderr
    assert "--port" in cli("app", "--port", urlsplit(address).port, "--no-browser", code=2).stderr
