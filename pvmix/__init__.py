"""pvmix: the most valuable mix of solar layouts for a site, with a proof of optimality.

The names below are the whole public API. Every other package and module is internal.
"""

from model.errors import InputError
from pvmix._api import check, evaluate, profiles, run
from pvmix._run import Run
from pvmix._session import Session

__all__ = ["InputError", "Run", "Session", "check", "evaluate", "profiles", "run"]
