"""One made-up year of weather, written in each format."""

import json
from datetime import datetime, timedelta

import numpy as np

from ingest.weather.sun import height_deg

LATITUDE, LONGITUDE = 37.32, -3.071
HOURS = [datetime(2001, 1, 1) + timedelta(hours=count) for count in range(8760)]
NEW_YEAR_MINUTE = int(np.datetime64("2001-01-01", "m").astype(np.int64))
TMY_TITLES = ["time(UTC)", "T2m", "RH", "G(h)", "Gb(n)", "Gd(h)", "IR(h)", "WS10m", "WD10m", "SP"]


def clear_sky(later_minutes):
    """Sun height, and global, direct normal and diffuse light, this long after each UTC hour."""
    minute = NEW_YEAR_MINUTE + 60 * np.arange(8760) + later_minutes
    height = height_deg(minute, LATITUDE, LONGITUDE).clip(0)
    sine = np.sin(np.radians(height))
    return [it.round(2) for it in (height, 900 * sine, 750.0 * (sine > 0), 150 * sine)]


def mixed_year(time):
    """February comes from a leap year."""
    return time.replace(year=2010 + time.month)


def hourly(zeros=(), header=True):
    """A PVGIS hourly file of 1 kWp on the horizontal. The rows in `zeros` lacked an image."""
    height, total, _, _ = clear_sky(10)
    height[list(zeros)] = total[list(zeros)] = 0
    head = [
        f"Latitude (decimal degrees):\t{LATITUDE}",
        f"Longitude (decimal degrees):\t{LONGITUDE}",
        "Slope: 0 deg.",
        "Azimuth: 0 deg.",
        "Nominal power of the PV system (c-Si) (kWp):\t1.0",
    ]
    rows = [
        f"{time:%Y%m%d:%H}10,{0.8 * g:.2f},{g},{h},15.5,2.25,0.0"
        for time, g, h in zip(HOURS, total, height, strict=True)
    ]
    return "\n".join([*head * header, "time,P,G(i),H_sun,T2m,WS10m,Int", *rows])


def pvgis_tmy(form, later_minutes=12):
    _, *light = clear_sky(later_minutes)
    rows = [
        [f"{mixed_year(time):%Y%m%d:%H%M}", 15.5, 50.0, *cells, 300.0, 2.25, 90.0, 99000.0]
        for time, *cells in zip(HOURS, *light, strict=True)
    ]
    if form == "json":
        place = {"latitude": LATITUDE, "longitude": LONGITUDE}
        inputs = {"location": place | {"irradiance_time_offset": later_minutes / 60}}
        records = [dict(zip(TMY_TITLES, row, strict=True)) for row in rows]
        return json.dumps({"inputs": inputs, "outputs": {"tmy_hourly": records}})
    head = [
        f"Latitude (decimal degrees): {LATITUDE}",
        f"Longitude (decimal degrees): {LONGITUDE}",
        *[f"Irradiance Time Offset (h): {later_minutes / 60:.4f}"] * (form == "csv"),
        "month,year",
        *(f"{month},{2010 + month}" for month in range(1, 13)),
    ]
    table = [",".join(map(str, row)) for row in [TMY_TITLES, *rows]]
    return "\n".join(head * (form != "basic") + table)


def epw(missing=()):
    """An ordinary EPW in UTC+1. The rows in `missing` have no irradiance."""
    _, total, beam, diffuse = clear_sky(30 - 60)
    total[list(missing)] = 9999
    rows = [
        f"{mixed_year(time).year},{time.month},{time.day},{time.hour + 1},60,?9?9E0,15.5,5.0,50,"
        f"99000,0,0,300,{g},{b},{d},0,0,0,0,90,2.25" + ",9" * 13
        for time, g, b, d in zip(HOURS, total, beam, diffuse, strict=True)
    ]
    location = f"LOCATION,Guadix,-,ESP,Made up,000000,{LATITUDE},{LONGITUDE},1.0,900.0"
    return "\n".join([location, "COMMENTS 1,", "DATA PERIODS,1,1,Data,Sunday, 1/ 1,12/31", *rows])


def pvsyst(dates="%d/%m/%y", unit="kW", per_kw=1):
    """The export of 500 kWp in UTC+1, which draws a little at night."""
    total = clear_sky(30 - 60)[1]
    head = [
        "PVSYST 7.4.0",
        ";File;File date;Description",
        "Project;Mine.PRJ;01/02/24 10h00;Mine",
        "Geographical Site;Guadix.SIT;01/02/24 10h00;Guadix;Spain;Europe",
        "Simulation date;;01/02/24 10h05",
        "",
        "Simulation:;Hourly values; from 01/01/90; to 31/12/90",
        "",
        "date;GlobInc;E_Grid",
        f"    ;W/m²;{unit}",
        "",
    ]
    rows = [
        f"{time.replace(year=1990):{dates} %H:%M};{g};{per_kw * (0.4 * g or -0.5):.4f}"
        for time, g in zip(HOURS, total, strict=True)
    ]
    return "\r\n".join(head + rows)
