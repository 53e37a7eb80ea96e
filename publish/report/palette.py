"""The report's colours. Those of candidates are used for nothing else."""

import polars as pl

CANDIDATES = (
    "#1f5f8b",
    "#e0a030",
    "#3d9a8b",
    "#8a6bb0",
    "#8fbfdc",
    "#a9b85a",
    "#d58aa5",
    "#8a6248",
)
# Streams of revenue, and price forecasts.
SERIES = ("#566b80", "#6fae9b", "#d9b25f", "#bf5540", "#a58fb8", "#8fbfdc")
OTHER = "#b4b9bf"
INK = "#1c2733"
MUTED = "#5d6874"
RULE = "#e3e7eb"
GAIN = "#566b80"
PALE = "#c3cfdb"
LOSS = "#bf5540"
BATTERY = "#35684a"
CHARGE = "#a5c9b0"
SURPLUS = "#f0dcae"
WIND = "#2a8fc7"
# The layers of a plan, with a colour for each reason or structure. Tables have their candidate's.
LAYERS = {
    "outline": ("#f6f4ec",),
    "exclusion": ("#e3b5a9", "#c98f80", "#ecc9dc", "#b98a9e", "#f2cfa8", "#cdbfe0"),
    "setback": ("#d5e2cd",),
    "slope": ("#c9b48f", "#96794f", "#e4d39a"),
    "road": ("#9aa1a9",),
    "tables": (OTHER,),
}


def layer_colour(plan: pl.DataFrame, layer: str, name: str) -> str:
    names = plan.filter(layer=layer)["name"].unique(maintain_order=True).to_list()
    return LAYERS[layer][names.index(name) % len(LAYERS[layer])]
