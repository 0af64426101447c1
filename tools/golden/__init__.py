"""Makes the golden and the malformed archives of format/."""
