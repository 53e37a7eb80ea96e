"""The section."""

from model.study.base import Section


class Uncertainty(Section):
    preset: str | None = None
    """x"""
