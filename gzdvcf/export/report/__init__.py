"""One self-contained HTML page on how a lift went, and where an archive's bytes are."""
