"""The Λ_n as coordinates on the group, in floating point."""
