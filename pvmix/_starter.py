"""The starter study that `pvmix init` writes."""

import json
from datetime import date
from importlib.resources import files
from pathlib import Path
from string import Template

import yaml

from ingest.study import load_cases
from model.errors import InputError


def write_starter(
    path: Path,
    latitude: float,
    longitude: float,
    poi_mw: float,
    area_ha: float | None,
    timezone: str | None,
) -> None:
    if path.exists():
        raise InputError(f"{path}: exists already; name another file")
    is_north = latitude >= 0
    values = {
        "name": path.stem,
        "latitude": latitude,
        "longitude": longitude,
        "timezone": timezone,
        "poi_mw": poi_mw,
        "area_ha": area_ha,
        # A rule of thumb for the tilt of most energy; the candidates spread around it.
        "tilt_deg": round(min(max(0.85 * abs(latitude), 10), 45)),
        "equator_deg": 180 if is_north else 0,
        "morning_deg": 140 if is_north else 40,
        "evening_deg": 220 if is_north else 320,
        "first_year": date.today().year + 1,
    }
    template = Template((files("configs") / "starter.yaml.in").read_text("utf-8"))
    text = template.substitute({k: json.dumps(v, ensure_ascii=False) for k, v in values.items()})
    load_cases(yaml.safe_load(text), {})
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, "utf-8")
