"""The archive file: frames, index, reader and writer."""
