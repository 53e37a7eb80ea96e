"""The section that sizes a site's field against the spread of its load, sun and prices."""

from model.study.base import Positive, Section


class Uncertainty(Section):
    compare_kw: Positive | None = None
    """A size of your own, such as an installer's offer, to set beside the best one."""
    step_kw: Positive = 0.1
    """The gap between the sizes tried. A multiple of it is used where there would be over 1,000."""
