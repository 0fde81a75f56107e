"""Identities in the group: similarity transformations, products of exponentials, gates and unitarity."""
