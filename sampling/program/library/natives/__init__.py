"""Models that work on the Machine. Each `for_` module has a table `MODELS`."""
