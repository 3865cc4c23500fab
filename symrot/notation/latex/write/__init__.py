"""Syntax trees and SymPy values to LaTeX."""
