"""The table of laws, and the search for proofs that rewrite whole matrices by them."""
