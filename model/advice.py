"""Things in a valid study that are probably not what was meant."""

from model.candidates import candidates_of
from model.study import Study


def study_warnings(study: Study) -> list[str]:
    pole_deg, equator = (0, "180 is south") if study.site.latitude >= 0 else (180, "0 is north")
    facing_pole = {
        candidate.configuration: candidate.layout.azimuth_deg
        for candidate in candidates_of(study)
        if candidate.layout.structure == "fixed"
        and candidate.layout.tilt_deg > 0
        and abs((candidate.layout.azimuth_deg - pole_deg + 180) % 360 - 180) <= 60
    }
    return [
        f"configurations.{name}: azimuth_deg {azimuth:g} faces the pole. Azimuth is a compass "
        f"bearing ({equator}), not PVGIS's 0 for south"
        for name, azimuth in facing_pole.items()
    ]
