"""Models in plain Python. They are read by the reader, and never imported."""
