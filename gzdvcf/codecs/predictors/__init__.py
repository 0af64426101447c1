"""Ways to foresee a value from what is known, so that less of it is left to code."""
