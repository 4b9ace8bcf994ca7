"""Whole searches: for a proof, for the name of a law, and for a witness and its cause."""
