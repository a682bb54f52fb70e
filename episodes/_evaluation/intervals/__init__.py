"""Interval files: CSV, Audacity labels and BORIS exports."""
