"""Opens an archive, and decodes its blocks to the text that was compressed."""
