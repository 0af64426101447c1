"""Files and pipes as bytes: compressed inputs, BGZF, and outputs that appear whole or not at all."""
