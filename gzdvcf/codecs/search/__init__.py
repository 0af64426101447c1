"""The encoder's search for each stream's recipe. Changing it never changes the format."""
