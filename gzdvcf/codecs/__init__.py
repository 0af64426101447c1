"""Streams of integers, and text, to bytes and back. A recipe names a stream's predictors and its coder."""
