"""Expressions in a command's arguments."""


def test_a_mistyped_generator_in_an_option_is_no_new_symbol(cli):
    cli.refuses("factorize", "osc", "--exponent", "r (g3 - g100)", saying="'g100'")
    cli.refuses("commutator", "su11", "[K0, Kz]", saying="'Kz'")
    cli.refuses("transform", "parametric", "ad", "--heisenberg", saying="'ad'")
    cli.refuses("transform", "su2", "Jz", "--by", "Sqrt(2) J+", saying="'sqrt'")
