"""Linear equations dy/dt = A(t) y, which are behind U, the expectation values and most Λ_n."""
