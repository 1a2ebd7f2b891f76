"""Showing a plan: terminal, JSON, page, charts and spreadsheets, and reading one back."""
