"""From the code that the reader leaves behind to a Program."""
