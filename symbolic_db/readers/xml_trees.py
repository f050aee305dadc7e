"""Parses XML, unless it could exhaust the machine."""

import io
import re
from xml.etree.ElementTree import Element

from defusedxml import DefusedXmlException, ElementTree

from ..process.graph import check_size
from ..runtime.errors import InputError
from .source import check_depth, explained


def parse(text: str, kind: str) -> Element:
    """Return the root. Tags lose their namespaces, which writers often leave out or misspell."""
    text = re.sub(r"^\s*<\?xml[^>]*>", "", text)
    check_size(text.count("<node "), text.count("<edge "))
    depth = 0
    with explained(kind):
        try:
            for event, element in ElementTree.iterparse(io.StringIO(text), ("start", "end")):
                depth += 1 if event == "start" else -1
                check_depth(depth)
                if event == "end":
                    element.tag = element.tag.rpartition("}")[2]
        except DefusedXmlException:
            raise InputError("It declares XML entities, which are refused as unsafe.") from None
    root: Element = element
    return root


def required(element: Element, name: str) -> str:
    """Return an attribute that the format requires."""
    if (value := element.get(name)) is None:
        raise InputError(f"One <{element.tag}> has no {name}.")
    return value
