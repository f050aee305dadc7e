"""How a value in an equation or a cell is written in each format: one class a type.

The writers know no type of value. A new type subclasses `Form`, which its kind's `form` returns;
a page may also hold a `Form` in place of a value.
"""

from .base import Form, form_of
from .formulas import FormulaForm
from .numbers import Fitted, number_latex, python_integer

__all__ = ["Fitted", "Form", "FormulaForm", "form_of", "number_latex", "python_integer"]
