"""Wind files made from nothing, and a study to read them in."""

from datetime import datetime, timedelta

import numpy as np

from model import calendar
from model.study import Study
from tests.making import PLAIN, merged


def table(header, *columns, start="2023-01-01", minutes=60, rows=8760, stamp="%Y-%m-%d %H:%M"):
    """Each column is repeated for as long as the table runs."""
    first, cells = datetime.fromisoformat(start), [np.resize(column, rows) for column in columns]
    stamps = ((first + timedelta(minutes=minutes * at)).strftime(stamp) for at in range(rows))
    lines = (",".join(map(str, row)) for row in zip(stamps, *cells, strict=True))
    return "\n".join([header, *lines, ""])


def study_with(**changes):
    return Study.model_validate(merged(PLAIN, changes))


def slot(time, step_minutes=60):
    return int(calendar.slot_of(np.array([time], "datetime64[m]"), step_minutes)[0])
