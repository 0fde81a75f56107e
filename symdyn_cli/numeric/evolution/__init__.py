"""Integration in time: U, the Λ_n and expectation values."""
