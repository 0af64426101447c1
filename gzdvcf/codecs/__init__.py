"""Buffers to buffers: zstd, predictors, entropy coders and PBWT."""
