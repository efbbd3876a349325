"""Densities, tails and moments of the coupled Gaussian (q-Gaussian) and the other laws.

The coupled Gaussian's density is proportional to (1 + kappa z^2)^(-(1/kappa + 1)/2), with
z = (x - loc) / scale. Its shape is one of kappa (-1 to 1e6; default 0, the Gaussian), q and nu.
Another law is chosen as in Generator: `sf(x, law="stable", alpha=1.5)`. `scale` is the sigma of one
real component, so for complex noise pass its scale / sqrt(2).

All arguments but a mixture's lists broadcast, and scalars give a float. A bad parameter raises
ValueError; a NaN in place of x, r or p gives NaN.
"""
from __future__ import annotations

import math
from functools import partial
from typing import Any, Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._rows import Type
from ._settings import Keywords

__all__ = [
    "pdf", "logpdf", "cdf", "sf", "ppf", "isf", "vector_pdf", "vector_logpdf", "radius_sf",
    "radius_isf", "variance", "geometric_power", "escort_exponent", "escort_moment",
    "q_from_kappa", "kappa_from_q", "convert_q", "nu_from_kappa", "kappa_from_nu", "dual_kappa",
    "q_log", "q_exp", "q_product", "coupled_log", "coupled_exp", "coupled_product",
]

_forms = _core.dist
_LAW = Keywords(_forms.law_table)
Shape = ArrayLike | None
Values = Any  # a float for scalar arguments, and otherwise an array of float64


def _real(name: str, values: ArrayLike) -> NDArray[np.float64]:
    array = np.asarray(values)
    if array.dtype.kind not in "biufO" or values is None:
        raise ValueError(f"{name} must hold real numbers, not "
                         f"{None if values is None else array.dtype}")
    return np.require(array, np.float64, ["ALIGNED"])


def _call(form: Callable[..., Values], **arguments: ArrayLike) -> Values:
    arrays = [_real(name, values) for name, values in arguments.items()]
    np.broadcast(*arrays)  # for NumPy's own message if the shapes do not match
    return form(*arrays)


def _kappa(kappa: Shape, q: Shape, nu: Shape) -> ArrayLike:
    if sum(shape is not None for shape in (kappa, q, nu)) > 1:
        _core.resolve_kappa(*(None if shape is None else np.resize(shape, 1)[0]
                              for shape in (kappa, q, nu)))
    if q is not None:
        return kappa_from_q(q)
    if nu is not None:
        return kappa_from_nu(nu)
    return 0.0 if kappa is None else kappa


def _each_law(form: Callable[..., Values], law: dict[str, Any], operand: NDArray[np.float64],
              **parameters: ArrayLike) -> Values:
    """form(operand's values, law, *parameters), once for each combination of the parameters."""
    swept = [row.name for row in _LAW.rows
             if row.type == Type.REAL and np.ndim(law.get(row.name, 0)) > 0]
    arrays = np.broadcast_arrays(*(_real(name, law[name]) for name in swept),
                                 *(_real(name, values) for name, values in parameters.items()))
    result = np.empty(np.broadcast(operand, arrays[0]).shape)
    values = np.broadcast_to(operand, result.shape)
    for index in np.ndindex(arrays[0].shape):
        numbers = [float(array[index]) for array in arrays]
        part: Any = (..., *(at if size > 1 else slice(None)
                            for at, size in zip(index, arrays[0].shape)))
        chosen = _LAW.settings(law | dict(zip(swept, numbers)))
        result[part] = form(values[part], chosen.handle, *numbers[len(swept):])
    return result if result.ndim else float(result)


def _evaluate(function: int, law: dict[str, Any], kappa: ArrayLike, loc: ArrayLike,
              scale: ArrayLike, **operand: ArrayLike) -> Values:
    values = _real(*operand.popitem())
    if not law and (values.ndim == 0 or any(map(np.ndim, (kappa, loc, scale)))):
        return _call(partial(_forms.evaluate_each, function), x=values, kappa=kappa, loc=loc,
                     scale=scale)
    return _each_law(partial(_forms.evaluate, function), law, values, kappa=kappa, loc=loc,
                     scale=scale)


def _moment(name: str, law: dict[str, Any], kappa: ArrayLike, scale: ArrayLike) -> Values:
    if not law:
        return _call(getattr(_forms, name), kappa=kappa, scale=scale)
    moment = getattr(_forms, f"law_{name}")
    return _each_law(lambda _, *given: moment(*given), law, np.zeros(()), kappa=kappa, scale=scale)


@_LAW.declare
def pdf(x: ArrayLike, kappa: Shape = None, loc: ArrayLike = 0.0, scale: ArrayLike = 1.0, *,
        q: Shape = None, nu: Shape = None, **law: Any) -> Values:
    """The density."""
    return _evaluate(_forms.PDF, law, _kappa(kappa, q, nu), loc, scale, x=x)


@_LAW.declare
def logpdf(x: ArrayLike, kappa: Shape = None, loc: ArrayLike = 0.0, scale: ArrayLike = 1.0, *,
           q: Shape = None, nu: Shape = None, **law: Any) -> Values:
    """ln of the density; -inf outside the support."""
    return _evaluate(_forms.LOGPDF, law, _kappa(kappa, q, nu), loc, scale, x=x)


@_LAW.declare
def cdf(x: ArrayLike, kappa: Shape = None, loc: ArrayLike = 0.0, scale: ArrayLike = 1.0, *,
        q: Shape = None, nu: Shape = None, **law: Any) -> Values:
    """P(X <= x), accurate far into the left tail."""
    return _evaluate(_forms.CDF, law, _kappa(kappa, q, nu), loc, scale, x=x)


@_LAW.declare
def sf(x: ArrayLike, kappa: Shape = None, loc: ArrayLike = 0.0, scale: ArrayLike = 1.0, *,
       q: Shape = None, nu: Shape = None, **law: Any) -> Values:
    """P(X > x), accurate far into the right tail."""
    return _evaluate(_forms.SF, law, _kappa(kappa, q, nu), loc, scale, x=x)


@_LAW.declare
def ppf(p: ArrayLike, kappa: Shape = None, loc: ArrayLike = 0.0, scale: ArrayLike = 1.0, *,
        q: Shape = None, nu: Shape = None, **law: Any) -> Values:
    """The inverse of cdf."""
    return _evaluate(_forms.PPF, law, _kappa(kappa, q, nu), loc, scale, p=p)


@_LAW.declare
def isf(p: ArrayLike, kappa: Shape = None, loc: ArrayLike = 0.0, scale: ArrayLike = 1.0, *,
        q: Shape = None, nu: Shape = None, **law: Any) -> Values:
    """The inverse of sf."""
    return _evaluate(_forms.ISF, law, _kappa(kappa, q, nu), loc, scale, p=p)


@_LAW.declare
def vector_logpdf(x: ArrayLike, kappa: float | None = None, loc_vector: ArrayLike | None = None,
                  scale_matrix: ArrayLike | None = None, *, q: float | None = None,
                  nu: float | None = None, **law: Any) -> Values:
    """ln of the density of Generator.vector, at points that lie along the last axis of x.

    Each parameter is one number, and q is the one-dimensional one. loc_vector defaults to zeros,
    and scale_matrix to the identity.
    """
    points = np.atleast_1d(_real("x", x))
    dim = points.shape[-1]

    def sized(name: str, values: ArrayLike | None, shape: tuple[int, ...]) -> Values:
        if values is not None and np.shape(values) != shape:
            raise ValueError(f"{name} must have shape {shape}, not {np.shape(values)}")
        return None if values is None else _real(name, values)

    logs = _forms.vector_logpdf(points.reshape(math.prod(points.shape[:-1]), dim),
                                _LAW.settings(law).handle, _core.resolve_kappa(kappa, q, nu),
                                sized("loc_vector", loc_vector, (dim,)),
                                sized("scale_matrix", scale_matrix, (dim, dim)))
    return logs.reshape(points.shape[:-1])[()]


@_LAW.declare
def vector_pdf(x: ArrayLike, kappa: float | None = None, loc_vector: ArrayLike | None = None,
               scale_matrix: ArrayLike | None = None, *, q: float | None = None,
               nu: float | None = None, **law: Any) -> Values:
    """The density whose logarithm is vector_logpdf."""
    return np.exp(vector_logpdf(x, kappa, loc_vector, scale_matrix, q=q, nu=nu, **law))


@_LAW.declare
def radius_sf(r: ArrayLike, kappa: Shape = None, scale: ArrayLike = 1.0, *, q: Shape = None,
              nu: Shape = None, **law: Any) -> Values:
    """P(R > r) for the radius of a dependent pair."""
    return _evaluate(_forms.RADIUS_SF, law, _kappa(kappa, q, nu), 0.0, scale, r=r)


@_LAW.declare
def radius_isf(p: ArrayLike, kappa: Shape = None, scale: ArrayLike = 1.0, *, q: Shape = None,
               nu: Shape = None, **law: Any) -> Values:
    """The inverse of radius_sf: the Box-Muller radius for U1 = p."""
    return _evaluate(_forms.RADIUS_ISF, law, _kappa(kappa, q, nu), 0.0, scale, p=p)


@_LAW.declare
def variance(kappa: Shape = None, scale: ArrayLike = 1.0, *, q: Shape = None,
             nu: Shape = None, **law: Any) -> Values:
    """Infinite from kappa = 1/2, and for a stable law below alpha = 2."""
    return _moment("variance", law, _kappa(kappa, q, nu), scale)


@_LAW.declare
def geometric_power(kappa: Shape = None, scale: ArrayLike = 1.0, *, q: Shape = None,
                    nu: Shape = None, **law: Any) -> Values:
    """S0 = exp E ln|X - loc|."""
    return _moment("geometric_power", law, _kappa(kappa, q, nu), scale)


def escort_exponent(order: ArrayLike, kappa: Shape = None, *, q: Shape = None,
                    nu: Shape = None) -> Values:
    """1 + order kappa / (1 + kappa): the power of the density that weights this moment."""
    return _call(_forms.escort_exponent, order=order, kappa=_kappa(kappa, q, nu))


def escort_moment(order: ArrayLike, kappa: Shape = None, scale: ArrayLike = 1.0, *, q: Shape = None,
                  nu: Shape = None) -> Values:
    """The central escort (coupled) moment. Order 2 is the q-variance, scale^2 at every kappa."""
    return _call(_forms.escort_moment, order=order, kappa=_kappa(kappa, q, nu), scale=scale)


def q_from_kappa(kappa: ArrayLike, dim: ArrayLike = 1) -> Values:
    """1 + 2 kappa / (1 + dim kappa). The papers' q, q' and q'' have dim 0, 1 and 2."""
    return _call(_forms.q_from_kappa, kappa=kappa, dim=dim)


def kappa_from_q(q: ArrayLike, dim: ArrayLike = 1) -> Values:
    """The inverse of q_from_kappa."""
    return _call(_forms.kappa_from_q, q=q, dim=dim)


def convert_q(q: ArrayLike, from_dim: ArrayLike, to_dim: ArrayLike) -> Values:
    """The q of the same kappa in another dimension."""
    return _call(_forms.convert_q, q=q, from_dim=from_dim, to_dim=to_dim)


def nu_from_kappa(kappa: ArrayLike) -> Values:
    """1 / kappa: Student's degrees of freedom."""
    return _call(_forms.nu_from_kappa, kappa=kappa)


def kappa_from_nu(nu: ArrayLike) -> Values:
    """1 / nu."""
    return _call(_forms.kappa_from_nu, nu=nu)


def dual_kappa(kappa: ArrayLike, dim: ArrayLike = 1) -> Values:
    """-kappa / (1 + dim kappa), which swaps heavy tails and bounded support."""
    return _call(_forms.dual_kappa, kappa=kappa, dim=dim)


def q_log(x: ArrayLike, q: ArrayLike) -> Values:
    """(x^(1-q) - 1) / (1-q)."""
    return _call(_forms.q_log, x=x, q=q)


def q_exp(x: ArrayLike, q: ArrayLike) -> Values:
    """max(0, 1 + (1-q) x)^(1/(1-q))."""
    return _call(_forms.q_exp, x=x, q=q)


def q_product(a: ArrayLike, b: ArrayLike, q: ArrayLike) -> Values:
    """max(0, a^(1-q) + b^(1-q) - 1)^(1/(1-q))."""
    return _call(_forms.q_product, a=a, b=b, q=q)


def coupled_log(x: ArrayLike, kappa: ArrayLike) -> Values:
    """(x^kappa - 1) / kappa."""
    return _call(_forms.coupled_log, x=x, kappa=kappa)


def coupled_exp(x: ArrayLike, kappa: ArrayLike) -> Values:
    """max(0, 1 + kappa x)^(1/kappa)."""
    return _call(_forms.coupled_exp, x=x, kappa=kappa)


def coupled_product(a: ArrayLike, b: ArrayLike, kappa: ArrayLike, alpha: ArrayLike = 2) -> Values:
    """Joins two unnormalised marginal densities into the dependent pair's.

    It is (a^m + b^m - 1)^(-(1 + 2 kappa) / (alpha kappa)), with m = -alpha kappa / (1 + kappa).
    """
    return _call(_forms.coupled_product, a=a, b=b, kappa=kappa, alpha=alpha)
