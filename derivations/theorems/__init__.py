"""The catalogue's results, one module a topic. A module lists its own in `ENTRIES`."""
