"""A group small enough to list, which moves a set of vertices by all its elements at once."""

from collections.abc import Sequence

import numpy as np


class ListedGroup:
    """A generator gives the bit that each vertex goes to. There are at most 64 vertices."""

    def __init__(self, generators: Sequence[Sequence[int]]) -> None:
        size = len(generators[0])
        moves = [[bit.bit_length() - 1 for bit in generator] for generator in generators]
        elements = [tuple(range(size))]
        seen = set(elements)
        for element in elements:
            for move in moves:
                if (product := tuple([move[v] for v in element])) not in seen:
                    seen.add(product)
                    elements.append(product)
        bits = np.uint64(1) << np.array(elements, np.uint64).T
        self._images = []  # by the place of a byte, its value, and element
        for first in range(0, size, 8):
            images = np.zeros((1, len(elements)), np.uint64)
            for bit in bits[first : first + 8]:
                images = np.concatenate([images, images | bit])
            self._images.append(list(images))

    def least_image(self, mask: int) -> int:
        """Return the least mask in the orbit of one."""
        moved = self._images[0][mask & 255]
        for images in self._images[1:]:
            mask >>= 8
            moved = moved | images[mask & 255]
        return int(moved[moved.argmin()])
