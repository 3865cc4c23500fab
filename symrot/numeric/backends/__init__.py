"""The ways to run a plan on arrays."""
