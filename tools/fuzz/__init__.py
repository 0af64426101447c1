"""Mutation fuzzing of the package's parsers and decoders, under AddressSanitizer and UBSan."""
