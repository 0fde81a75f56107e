"""Hamiltonians that depend on time: solutions in t, frames, series, Floquet theory and moments."""
