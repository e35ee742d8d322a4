"""Reliability of systems, in time and under stress."""
