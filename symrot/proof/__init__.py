"""Deciding claims, with evidence. Everything here is trusted except `search`.

`statement` says what a text claims, `search` proposes proofs and witnesses, and `checker` alone can accept them.
"""
