"""Where operators live, and how they multiply: matrices, and normal-ordered polynomials."""
