"""The Wei-Norman method alone: stages, blocks, det ξ, the equations and the method's matrices."""
