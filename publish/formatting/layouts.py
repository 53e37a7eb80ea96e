"""Candidates and designs in an engineer's words, in place of the names that `--design` takes."""

import re
from collections import Counter
from collections.abc import Mapping

from publish import formatting
from publish.formatting import Row
from publish.view import RunView

MOUNTINGS = {
    "fixed": "fixed racks",
    "east_west": "east-west racks",
    "single_axis": "single-axis trackers",
    "vertical_axis": "vertical-axis trackers",
    "dual_axis": "dual-axis trackers",
}
COMPASS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")
# Those that go without saying. Any other structure turns with the sun.
USUAL_AZIMUTHS_DEG = {"fixed": (), "east_west": (90, 270), "single_axis": (0, 180)}
MOST_IN_A_SENTENCE = 3


def layout(row: Row, study: Row, *, with_name: bool = False) -> str:
    """A row of `capacity`, such as "single-axis trackers at GCR 0.40"."""
    name, structure = row["configuration"], row["structure"]
    if structure not in MOUNTINGS:
        return f"wind ({name})"
    entry = study["configurations"].get(name, {})
    details = _geometry(row, entry)
    if study.get("load") or entry.get("mounting") == "roof":
        # A roof is known by its name.
        kind = [] if structure == "fixed" else [structure.replace("_", "-")]
        return name + f" ({', '.join(kind + details)})" * bool(kind + details)
    details = [name] * (with_name or not details) + details
    if len(details) == 1 and row["gcr"]:
        return f"{MOUNTINGS[structure]} at {details[0]}"
    return f"{MOUNTINGS[structure]} ({', '.join(details)})"


def _geometry(row: Row, entry: Row) -> list[str]:
    structure, gcr, found = row["structure"], row["gcr"], []
    # With a given profile, the lake has default angles that the study never claimed.
    tilt = None if entry.get("tilt_deg") is None else row["tilt_deg"]
    azimuth = None if tilt is None and entry.get("azimuth_deg") is None else row["azimuth_deg"]
    if tilt or (tilt == 0 and structure == "fixed"):
        found.append(f"{tilt:g}° tilt")
    usual = USUAL_AZIMUTHS_DEG.get(structure, (azimuth,))
    if azimuth is not None and azimuth not in usual:
        is_point = structure == "fixed" and azimuth % 45 == 0
        point = COMPASS[round(azimuth / 45) % 8]
        found.append(f"facing {point}" if is_point else f"azimuth {azimuth:g}°")
    if gcr:
        found.append(f"GCR {gcr:.2f}" if round(gcr, 2) == gcr else f"GCR {gcr:g}")
    # These two are named only where the study tries several. `capacity` has no angle of rotation.
    if angle := re.match(r".*_m([\d.]+)", row["candidate"].removeprefix(row["configuration"])):
        found.append(f"±{angle[1]}° rotation")
    if isinstance(entry.get("bifaciality"), list | dict):
        found.append(f"bifaciality {row['bifaciality']:g}")
    return found


class Layouts:
    """The words for the detailed case's candidates. No two get the same."""

    def __init__(self, run: RunView) -> None:
        self._run = run
        rows = run.own("capacity").to_dicts()
        plain = [layout(row, run.study) for row in rows]
        count = Counter(plain)
        self.words = {
            row["candidate"]: layout(row, run.study, with_name=count[words] > 1)
            for row, words in zip(rows, plain, strict=True)
        }
        self._wind = {row["candidate"] for row in rows if row["structure"] not in MOUNTINGS}

    def sized(self, name: str, mw: float) -> str:
        if name in self._wind:
            return f"{formatting.size(self._run.case, mw)} of {self.words[name]}"
        return f"{formatting.size(self._run.case, mw, 'Wp')} on {self.words.get(name, name)}"

    def decision(self) -> str:
        """The answer in one sentence."""
        run, case = self._run, self._run.case
        new = formatting.new_mw(run.built_mw, case)
        field = {name: mw for name, mw in new.items() if name not in self._wind}
        parts = [self.sized(*part) for part in _largest(field).items()]
        inverter_mw = case["inverter_mw_ac"]
        inverters = (
            f" with {formatting.size(case, inverter_mw)} AC of inverters" if inverter_mw else ""
        )
        if parts and (case["battery_mw"] or len(new) > len(field)):
            # At the sentence's end, they would seem to be the battery's or the wind's.
            parts[-1], inverters = parts[-1] + inverters, ""
        turbines = dict(run.own("generators").select("generator", "turbines").rows())
        for name in (name for name in new if name in self._wind):
            farm, count = self.sized(name, new[name]), turbines.get(name)
            parts.append(f"{farm[:-1]}, {count} turbine{'s' * (count > 1)})" if count else farm)
        if case["battery_mw"]:
            parts.append(f"a battery of {formatting.battery_size(case)}")
        design = _joined(parts or ["nothing"]) + inverters
        return formatting.decision(case, run.built_mw, run.currency, design)

    def gain_over_single(self) -> str | None:
        run, name = self._run, self._run.case["best_single"]
        single = name and self.sized(name, run.case["best_single_mw"])
        return formatting.gain_over_single(run.case, run.built_mw, run.currency, single)

    def reworded(self, design: str) -> str:
        """A design as the lake's text columns hold it."""
        names = "|".join(map(re.escape, sorted(self.words, key=len, reverse=True)))
        pattern = rf"([\d,.]+) ([kM])W of ({names})(?=, | and |$)|a battery of .*"
        # Wind that stands already is no part of what is chosen.
        standing = self._run.built_mw.keys() - formatting.new_mw(self._run.built_mw, self._run.case)
        parts = [
            self.sized(part[3], float(part[1].replace(",", "")) / (1000 if part[2] == "k" else 1))
            if part[3]
            else part[0]
            for part in re.finditer(pattern, design)
            if part[3] not in standing
        ]
        return _joined(parts or ["nothing"])


def _largest(built_mw: Mapping[str, float]) -> dict[str, float]:
    """A mix, largest first, made short enough for a sentence."""
    ranked = list(built_mw.items())
    if len(ranked) <= MOST_IN_A_SENTENCE:
        return dict(ranked)
    rest = [mw for _, mw in ranked[MOST_IN_A_SENTENCE - 1 :]]
    return dict(ranked[: -len(rest)]) | {f"{len(rest):,} other layouts": sum(rest)}


def _joined(parts: list[str]) -> str:
    """A list in which trackers that differ only in their spacing are named once."""
    said, before = [], None
    for part in parts:
        found = re.search(r" on \S+ \S+(?= at GCR [\d.]+$)", part)
        mounting = found[0] if found else None
        said.append(part.replace(mounting, "") if mounting and mounting == before else part)
        before = mounting
    return formatting.listed(said)
