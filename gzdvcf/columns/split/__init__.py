"""Cuts lines into cells, and cells into dictionary entries and numbers."""
