"""The former home of `closed_form`."""

from .deriving import closed_form

__all__ = ["closed_form"]
