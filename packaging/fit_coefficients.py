"""Fit the rational functions of the vector formulas, and write their coefficients as Rust.

python fit_coefficients.py OUTPUT

Each fit is a weighted least squares one at 60 digits, on Chebyshev points. It is made linear by multiplying through by
the denominator, and repeated with the last denominator as a weight (Sanathanan and Koerner, 1963).
"""

import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import mpmath as mp

mp.mp.dps = 60
POINTS = 160
ROUNDS = 6
# Without it, a root could stray so far in a tail that its power would no longer be small.
LEAST_WEIGHT = 1e-11

Function = Callable[[mp.mpf], mp.mpf]


class Fit(NamedTuple):
    name: str
    about: str
    function: Function
    # Takes the range from -1 to 1 to that of x.
    stretch: Function
    # The numbers of coefficients above and below. The first below is 1.
    sizes: tuple[int, int]
    # With 1, the relative error is made small. Otherwise the rational function to this power has a small absolute one.
    power: int = 1


def normal_tail(x: mp.mpf) -> mp.mpf:
    return mp.ncdf(-x)


def normal_excess(x: mp.mpf) -> mp.mpf:
    return mp.npdf(x) - x * mp.ncdf(-x)


def mills(x: mp.mpf) -> mp.mpf:
    return mp.ncdf(-x) / mp.npdf(x)


def logistic_squares(x: mp.mpf) -> mp.mpf:
    return ((1 + x) * mp.log1p(x) - x) / x**2


FITS = [
    Fit("MILLS", "Mills' ratio of the normal, from 0 on", mills, lambda t: 4 * (1 + t) / (1 - t), (10, 11)),
    Fit("NORMAL_TAIL", "The 8th root of P(Z > x), up to 8.5", normal_tail, lambda t: 4.25 * (1 + t), (10, 10), 8),
    Fit("NORMAL_EXCESS", "That of E max(Z - x, 0), up to 8.5", normal_excess, lambda t: 4.25 * (1 + t), (9, 10), 8),
    Fit("LOGISTIC_SQUARES", "((1 + x) ln(1 + x) - x) / x^2, up to 1", logistic_squares, lambda t: (1 + t) / 2, (7, 7)),
]


def points(fit: Fit, count: int) -> list[mp.mpf]:
    return [fit.stretch(mp.cos(mp.pi * (index + mp.mpf(0.5)) / count)) for index in range(count)]


def polynomial(coefficients: list[float], x: mp.mpf) -> mp.mpf:
    return mp.fsum(coefficient * x**power for power, coefficient in enumerate(coefficients))


def solve(fit: Fit) -> tuple[list[float], list[float]]:
    """The coefficients above and below, each starting with the constant."""
    above, below = fit.sizes
    targets = [(x, mp.root(fit.function(x), fit.power)) for x in points(fit, POINTS)]
    bottom = [1.0] * below
    for _ in range(ROUNDS):
        rows, wanted = [], []
        for x, y in targets:
            weight = (1 / y if fit.power == 1 else y ** (fit.power - 1) + LEAST_WEIGHT) / polynomial(bottom, x)
            rows.append([weight * x**k for k in range(above)] + [-weight * y * x**k for k in range(1, below)])
            wanted.append(weight * y)
        solution = list(mp.qr_solve(mp.matrix(rows), mp.matrix(wanted))[0])
        top, bottom = [float(value) for value in solution[:above]], [1.0, *map(float, solution[above:])]
    return top, bottom


def largest_error(fit: Fit, top: list[float], bottom: list[float]) -> float:
    def error(x: mp.mpf) -> mp.mpf:
        gap = abs((polynomial(top, x) / polynomial(bottom, x)) ** fit.power - fit.function(x))
        return gap / fit.function(x) if fit.power == 1 else gap

    return float(max(map(error, points(fit, 10 * POINTS))))


def rust() -> Iterator[str]:
    yield "//! The numerators and denominators of rational functions. `make coefficients` writes this file."
    for fit in FITS:
        top, bottom = solve(fit)
        kind = "relative" if fit.power == 1 else "absolute"
        yield f"\n/// {fit.about}. The {kind} error is {largest_error(fit, top, bottom):.0e}, before any rounding."
        yield f"pub const {fit.name}: ([f64; {len(top)}], [f64; {len(bottom)}]) = ({top}, {bottom});"


if __name__ == "__main__":
    Path(sys.argv[1]).write_text("\n".join(rust()) + "\n")
