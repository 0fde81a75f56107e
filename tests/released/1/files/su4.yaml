# Two qubits. With `basis: cartan-weyl-transposed` the equations are the ones printed in arXiv:2503.22061.
name: su(4)
family: su(4)
basis: cartan-weyl
