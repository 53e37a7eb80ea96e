"""The section."""

from model.study.base import Section


class Incentives(Section):
    preset: str | None = None
    """x"""
