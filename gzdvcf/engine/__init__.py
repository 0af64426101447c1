"""Executors, and the pipelines that compress and render blocks."""
