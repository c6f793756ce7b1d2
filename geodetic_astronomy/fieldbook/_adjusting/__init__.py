"""Adjusting: from a field book to its results, their errors and the verdict."""
