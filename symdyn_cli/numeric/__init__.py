"""Floating point: integration in time, observables, and the numerical checks of exact results."""
