"""Executors for workers on other machines."""
