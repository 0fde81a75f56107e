"""exp X as a matrix, for matching against the product of exponentials.

Where the eigenvalues are multiples of one 2ν, the matrix is a rational function of c = cosh ν and
s = sinh ν / ν. These stay free variables while the equations are solved, with N = c² − ν² s² in the
denominators, so that FLINT sees every common factor. `restore` then sets N = 1.
"""

from math import lcm

from symdyn_cli.exact.atoms import symbol, symbol_of
from symdyn_cli.exact.exponential import Exponential
from symdyn_cli.exact.expr import Role
from symdyn_cli.exact.functions import apply, exp, replaced
from symdyn_cli.exact.linear import Matrix, identity
from symdyn_cli.exact.scalar import ONE, ZERO, Scalar, scalar
from symdyn_cli.exact.space import Atom
from symdyn_cli.exact.waves import as_real_waves
from symdyn_cli.weinorman.matching import Origin, factor_in_exponentials

_COSH, _SINHC = symbol("c", Role.OPERATOR), symbol("s", Role.OPERATOR)


class Unfactorized:
    def __init__(self, exponent: Matrix, size: int, oscillating: bool) -> None:
        exponential = Exponential(exponent)
        rates = [mode.rate for mode in exponential.modes]
        base = next(filter(None, rates), None) if oscillating else None
        ratios = [(rate / base).rational for rate in rates] if base else [None]
        multiples = [ratio for ratio in ratios if ratio is not None]
        self.nu: Scalar | None = None
        self.origin: Origin = {}
        if base and len(multiples) == len(ratios) and (parts := lcm(*(int(q.q) for q in multiples))) <= 6:
            self.nu = nu = base / (2 * parts)
            self.origin = {symbol_of(_COSH): ONE, symbol_of(_SINHC): ZERO}
            self._norm = _COSH**2 - nu**2 * _SINHC**2
            steps = [int((q * parts).p) for q in multiples]
            weights = (((_COSH + (nu if k > 0 else -nu) * _SINHC) ** 2 / self._norm) ** abs(k) for k in steps)
            self.matrix = identity(range(size)) | exponential.with_weights(weights)
        else:
            self.matrix = identity(range(size)) | factor_in_exponentials(exponential, ONE)

    def restore(self, value: Scalar, nu: Scalar, regular: bool) -> Scalar:
        """Put in cosh ν and sinh ν / ν, the second as one function if the result must be `regular` at 0."""
        if self.nu is None:
            return as_real_waves(value)
        if value.symbols.isdisjoint(self.origin):
            return value
        # Each of these factors is an exponential; the second item is its exponent.
        pure = [(self._norm, ZERO), (_COSH + self.nu * _SINHC, nu), (_COSH - self.nu * _SINHC, -nu)]

        def change(atom: Atom) -> Scalar | None:
            if atom.symbols.isdisjoint(self.origin):
                return None
            if atom.function == "log" and (
                exponents := [x for factor, x in pure if atom.arguments[0] == factor]
            ):
                return exponents[0]
            if atom.function:
                return apply(atom.function, *(self.restore(x, nu, regular) for x in atom.arguments))
            if atom in _COSH.atoms:
                return apply("cosh", nu)
            return apply("sinhc", nu) if regular else apply("sinh", nu) / nu

        content, factors = value.factors()
        result = scalar(content)
        for factor, k in factors:
            ratios = ((factor / known, x) for known, x in pure if not factor.symbols.isdisjoint(self.origin))
            simple = next((r * exp(x) for r, x in ratios if r.symbols.isdisjoint(self.origin)), None)
            result *= (replaced(factor, change) if simple is None else simple) ** k
        return result
