"""Example studies, shipped as package data."""
