"""Short forms of the entries of a value, as scalars."""
