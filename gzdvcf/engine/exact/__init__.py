"""The input file itself: finding how it was made of its text, and making it again."""
