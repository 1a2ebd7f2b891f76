"""Readers and writers of lines."""
