"""From an archive to its text, or to a rendition."""
