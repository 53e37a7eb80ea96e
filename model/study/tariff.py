"""The section."""

from model.study.base import Section


class Tariff(Section):
    preset: str | None = None
    """x"""
