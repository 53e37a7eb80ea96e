"""The made-up weather of `weather_files`, as each publisher of plain tables writes it in UTC+1."""

import json
from datetime import timedelta

from tests.ingest.weather_files import HOURS, LATITUDE, LONGITUDE, clear_sky, mixed_year

HOUR = timedelta(hours=1)
_, GLOBAL, BEAM, DIFFUSE = clear_sky(30 - 60)
KW_PER_KWP = (0.0008 * GLOBAL).round(4)
_SITE = f"{LATITUDE},{LONGITUDE}"


def _lines(head, row, hours):
    rows = zip(HOURS[:hours], GLOBAL, BEAM, DIFFUSE, KW_PER_KWP, strict=False)
    return "\n".join([*head, *(row(*cells) for cells in rows), ""])


def nsrdb(hours=8760, year=lambda time: time):
    head = [
        "Source,Location ID,Latitude,Longitude,Time Zone,Elevation,Local Time Zone,GHI Units",
        f"NSRDB,1,{_SITE},1,900,-7,w/m2",
        "Year,Month,Day,Hour,Minute,Clearsky GHI,DHI,DNI,GHI,Dew Point,Temperature,Wind Speed,,",
    ]
    return _lines(
        head, lambda t, g, b, d, _: f"{year(t):%Y,%m,%d,%H},30,7,{d},{b},{g},1,15,3,,", hours
    )


def sam(hours=8760):
    """With no global irradiance."""
    head = ["Source,City,lat,lon,tz,elev", f"TMY3,Guadix,{_SITE},1,900"]
    head.append("Year,Month,Day,Hour,DNI,DHI,Tdry,Wspd")
    return _lines(head, lambda t, g, b, d, _: f"{t:%Y,%m,%d,%H},{b},{d},15,3", hours)


def solargis(hours=8760, title="Date", day="%d.%m.%Y"):
    head = [
        "#File type: Solargis_TS60",
        f"#Latitude: {LATITUDE}",
        f"#Longitude: {LONGITUDE}",
        "#Time - time reference UTC+1, time step 60 min, center of the averaging interval",
        "#GHI - Global horizontal irradiation [Wh/m2], no data value -9",
        "#GTI - Global tilted irradiation [Wh/m2] (fixed inclination: 0 deg. azimuth: 180 deg.)",
        "#WS - Wind speed at 10 m [m/s]",
        "#Data:",
        f"{title};Time;GHI;DNI;DIF;GTI;TEMP;WS",
    ]
    return _lines(head, lambda t, g, b, d, _: f"{t:{day};%H}:30;{g};{b};{d};{g};15;3", hours)


def nasa(hours=8760):
    """Its local solar time is UTC at this longitude."""
    head = [
        "-BEGIN HEADER-",
        "NASA/POWER Source Native Resolution Hourly Data",
        "Dates (month/day/year): 01/01/2001 through 12/31/2001 in LST",
        f"Location: Latitude  {LATITUDE}   Longitude {LONGITUDE}",
        "ALLSKY_SFC_SW_DWN     CERES SYN1deg All Sky Surface Shortwave Downward Irradiance (MJ/hr)",
        "WS50M                 MERRA-2 Wind Speed at 50 Meters (m/s)",
        "-END HEADER-",
        "YEAR,MO,DY,HR,ALLSKY_SFC_SW_DWN,T2M,WS10M,WS50M",
    ]
    return _lines(head, lambda t, g, *_: f"{t - HOUR:%Y,%m,%d,%H},{0.0036 * g:.6f},15,3,5", hours)


def open_meteo(hours=8760):
    """With a block of days below the hours."""
    head = [
        "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation",
        f"{_SITE},900.0,3600,Europe/Madrid,GMT+1",
        "",
        "time,temperature_2m (°C),shortwave_radiation (W/m²),wind_speed_10m (km/h)",
    ]
    text = _lines(head, lambda t, g, *_: f"{t + HOUR:%Y-%m-%dT%H:%M},15,{g},10.8", hours)
    return f"{text}\ntime,shortwave_radiation_sum (MJ/m²)\n2001-01-01,9.5\n"


def open_meteo_json(hours=8760):
    hourly = {
        "time": [f"{time + HOUR:%Y-%m-%dT%H:%M}" for time in HOURS[:hours]],
        "temperature_2m": [59] * hours,
        "direct_radiation": (GLOBAL - DIFFUSE).round(2)[:hours].tolist(),
        "diffuse_radiation": DIFFUSE[:hours].tolist(),
        "wind_speed_10m": [3] * hours,
    }
    units = dict(zip(hourly, ["iso8601", "°F", "W/m²", "W/m²", "m/s"], strict=True))
    site = {"latitude": LATITUDE, "longitude": LONGITUDE, "utc_offset_seconds": 3600}
    return json.dumps(site | {"hourly_units": units, "hourly": hourly})


def solaranywhere(hours=8760):
    head = [
        f"0,Guadix,NA,1,{_SITE},900,Type: Timeseries / Averaging Method: End of Period",
        "ObservationTime(LST),Global Horizontal Irradiance (GHI) W/m2,AmbientTemperature (deg C),"
        "WindSpeed (m/s)",
    ]
    return _lines(head, lambda t, g, *_: f"{t + HOUR:%m/%d/%Y %H:%M},{g},15,3", hours)


def pvwatts(hours=8760):
    """The older layout, whose longitude counts westwards and whose last row is a total."""
    head = [
        "PVWatts: Hourly PV Performance Data",
        f"Lat (deg N):,{LATITUDE}",
        f"Long (deg W):,{-LONGITUDE}",
        "DC System Size (kW):,4",
        "Array Tilt (deg):,0",
        "Array Azimuth (deg):,180",
        "Month,Day,Hour,Beam Irradiance (W/m^2),Diffuse Irradiance (W/m^2),"
        "Ambient Temperature (C),Wind Speed (m/s),DC Array Output (W),AC System Output (W)",
    ]
    text = _lines(
        head, lambda t, g, b, d, p: f"{t:%m,%d,%H},{b},{d},15,3,{g},{4000 * p:.1f}", hours
    )
    return f"{text}Totals, , ,1,2,3,4,5,6\n"


def ninja(hours=8760):
    asked = {
        "lat": LATITUDE,
        "lon": LONGITUDE,
        "capacity": 10,
        "tracking": 0,
        "tilt": 0,
        "azim": 180,
    }
    head = [
        "# Renewables.ninja Solar PV (Point API)",
        "# Units: time in UTC, local_time in Europe/Madrid, electricity in kW",
        "# " + json.dumps({"params": {key: str(value) for key, value in asked.items()}}),
        "time,local_time,electricity",
    ]
    return _lines(head, lambda t, *c: f"{t - HOUR:%F %R},{t:%F %R},{10 * c[-1]:.3f}", hours)


WEATHER = {
    "nsrdb": nsrdb,
    "nsrdb_typical": lambda hours=8760: nsrdb(hours, mixed_year),
    "sam": sam,
    "solargis": solargis,
    "solargis_typical": lambda hours=8760: solargis(hours, "Day", "%j"),
    "nasa": nasa,
    "open_meteo": open_meteo,
    "open_meteo_json": open_meteo_json,
    "solaranywhere": solaranywhere,
    "pvwatts": pvwatts,
}
POWER = {"pvwatts": pvwatts, "ninja": ninja}
