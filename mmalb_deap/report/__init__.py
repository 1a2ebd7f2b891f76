"""Showing a plan."""
