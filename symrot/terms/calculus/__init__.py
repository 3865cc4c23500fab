"""Derivatives, Jacobians, Taylor polynomials and limits as terms, and the chain rule."""
