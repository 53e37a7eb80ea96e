"""The report's colours. Those of candidates are used for nothing else."""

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
