"""From a sampler's draws to the density of what it returns."""
