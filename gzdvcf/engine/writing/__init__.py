"""From text to an archive."""
