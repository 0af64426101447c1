"""Entropy coders, which turn what prediction leaves into bytes."""
