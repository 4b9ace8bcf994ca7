"""The oracle's tactics: inequalities, identities, limits, and solving for a variable."""
