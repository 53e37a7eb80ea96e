"""The flows that are reported, and the energy that they add up to at the meter."""

from collections.abc import Mapping

from model.calendar import Floats

# Those that add up over time. The data dictionary describes each.
REPORTED = (
    "generated_mwh",
    "inverter_loss_mwh",
    "clipped_mwh",
    "curtailed_connection_mwh",
    "curtailed_price_mwh",
    "sold_mwh",
    "imported_mwh",
    "load_mwh",
    "self_used_mwh",
    "charged_mwh",
    "discharged_mwh",
    "market_revenue",
    "revenue",
    "untaxed_revenue",
)
CURTAILED = ("clipped_mwh", "curtailed_connection_mwh", "curtailed_price_mwh")


def deliverable(flows: Mapping[str, Floats]) -> Floats:
    """Energy at the meter: after clipping and the connection, before negative prices."""
    gross = flows["self_used_mwh"] + flows["sold_mwh"] + flows["curtailed_price_mwh"]
    return gross - flows["imported_mwh"]
