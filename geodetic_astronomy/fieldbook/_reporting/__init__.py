"""Reporting: from the results to text, CSV and HTML."""
