# A qutrit, in the Cartan-Weyl basis: raising, Cartan, then lowering operators.
name: su(3)
family: su(3)
