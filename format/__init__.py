"""The frozen format: a plain reader, and archives that every release must read or refuse."""
