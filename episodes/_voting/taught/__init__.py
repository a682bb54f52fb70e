"""Experts that learn from labelled logs."""
