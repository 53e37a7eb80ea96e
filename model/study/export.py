"""The section of a connection whose limit varies."""

from model.study.series import Reading


class ExportLimit(Reading):
    pass
