"""Selects records, samples and fields of a rendition, as `cat` and the exports do."""
