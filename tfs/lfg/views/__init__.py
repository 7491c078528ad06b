"""Analyses and frames, written for people and for other programs."""
