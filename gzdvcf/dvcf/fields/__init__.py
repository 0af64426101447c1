"""What becomes of each INFO and FORMAT tag in the other rendition: its rule, and the RendAlgs."""
