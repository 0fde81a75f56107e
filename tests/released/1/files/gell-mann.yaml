# The usual basis of su(3). It couples seven equations, and its det ξ has zeros.
name: su(3) in the Gell-Mann basis
family: su(3)
basis: gell-mann
