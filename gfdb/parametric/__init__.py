"""Parametric integration with hyperlogarithms, for convergent periods and for small functions.

The method is due to F. Brown and E. Panzer: see section 11 of "Seven loops φ⁴".
"""

from gfdb.parametric.function import parametric_function, plan_function
from gfdb.parametric.limits import FUNCTION_LIMITS, GENEROUS_LIMITS, SEARCH_LIMITS, Limits
from gfdb.parametric.period import ParametricPlan, parametric_period, plan_parametric

__all__ = [
    "FUNCTION_LIMITS",
    "GENEROUS_LIMITS",
    "SEARCH_LIMITS",
    "Limits",
    "ParametricPlan",
    "parametric_function",
    "parametric_period",
    "plan_function",
    "plan_parametric",
]
