"""Lie algebras: structure constants, matrices, operators, closure and decompositions."""
