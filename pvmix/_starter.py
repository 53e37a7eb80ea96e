"""The starter study that `pvmix init` writes."""

import json
from datetime import date
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import Any

import yaml

from ingest.study import load_cases
from model.errors import InputError


def write_starter(path: Path, given: dict[str, Any]) -> None:
    """`given` has the options of `pvmix init`."""
    if path.exists():
        raise InputError(f"{path}: exists already; name another file")
    latitude, is_site = given["latitude"], given["yearly_kwh"] is not None
    if not is_site and given["poi_mw"] is None:
        raise InputError("give --poi-mw for a solar farm, or --yearly-kwh for a site with a load")
    if is_site and not given["timezone"]:
        raise InputError("a site's load follows the local clock; give --timezone")
    if is_site and (given["poi_mw"] is not None or given["area_ha"] is not None):
        raise InputError("--poi-mw and --area-ha are for a solar farm; a site takes --area-m2")
    is_north = latitude >= 0
    values = given | {
        "name": path.stem,
        # A rule of thumb for the tilt of most energy; the candidates spread around it.
        "tilt_deg": round(min(max(0.85 * abs(latitude), 10), 45)),
        "equator_deg": 180 if is_north else 0,
        "morning_deg": 140 if is_north else 40,
        "evening_deg": 220 if is_north else 320,
        "first_year": date.today().year + 1,
    }
    template = Template(
        (files("configs") / f"starter{'-site' * is_site}.yaml.in").read_text("utf-8")
    )
    text = template.substitute({k: json.dumps(v, ensure_ascii=False) for k, v in values.items()})
    load_cases(yaml.safe_load(text), {})
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, "utf-8")
