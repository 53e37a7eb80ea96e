"""Outlines, exclusions and terrain in; each parcel's ground out."""
