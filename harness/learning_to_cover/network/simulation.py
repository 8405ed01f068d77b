"""Drawing which facilities work, and counting the customers covered.

Customers who share a facility rise and fall together, so it is the facilities that are drawn.
Each bit of a 64-bit word is one draw.
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from learning_to_cover.network.graph import Graph
from learning_to_cover.theory.model import Counts, Floats

Words = NDArray[np.uint64]

_WORD_BITS = 64
# A block of draws takes about this many words over all the edges, within limits on the words of one edge.
_BLOCK_WORDS = 400_000
_FEWEST_WORDS, _MOST_WORDS = 8, 2048
# This many binary digits of a chance are drawn with whole random words, and the rest bit by bit.
_COARSE_BITS = 8


def coverages(graph: Graph, failure: Floats, draws: int, rng: np.random.Generator) -> Iterator[Counts]:
    """The customers covered in each of `draws` independent outcomes, a block at a time."""
    live = np.flatnonzero(failure < 1)
    live = live[np.argsort(failure[live], kind="stable")]
    positions, _, starts = graph.edges_by_customer(live)
    if not len(starts):
        yield np.zeros(draws, dtype=np.int64)
        return
    rates, sizes = np.unique(failure[live], return_counts=True)
    # Customers with equally many facilities are handled together, as a table of those facilities.
    counts = np.diff(starts, append=len(positions))
    tables = []
    for count in np.unique(counts):
        first_edges = starts[counts == count]
        tables.append(positions[first_edges + np.arange(count)[:, None]])
    block_words = min(max(_BLOCK_WORDS // len(positions), _FEWEST_WORDS), _MOST_WORDS)
    block = _WORD_BITS * block_words
    for done in range(0, draws, block):
        wanted = min(block, draws - done)
        words = math.ceil(wanted / _WORD_BITS)
        failed = [_random_bits(rate, size * words, rng) for rate, size in zip(rates, sizes, strict=True)]
        by_facility = np.concatenate(failed).reshape(len(live), words)
        lost = np.concatenate([np.bitwise_and.reduce(by_facility[table]) for table in tables])
        yield len(starts) - _count_bits(lost)[:wanted]


def _random_bits(chance: float, size: int, rng: np.random.Generator) -> Words:
    """Words in which each bit is set independently with this chance."""
    if chance > 0.5:
        return ~_random_bits(1 - chance, size, rng)
    # Each fair word, joined by "or" or "and", puts one binary digit in front of the chance so far.
    words = np.zeros(size, dtype=np.uint64)
    coarse = int(chance * 2**_COARSE_BITS)
    for place in range(_COARSE_BITS):
        digit = (coarse >> place) & 1
        lower_digits = coarse % 2**place
        if digit:
            words |= rng.bit_generator.random_raw(size)
        elif lower_digits:  # Otherwise the words are still all 0, and "and" would change nothing.
            words &= rng.bit_generator.random_raw(size)
    # A Poisson number of darts hits each bit independently, and makes up the rest of the chance exactly.
    density = max(math.log1p(-coarse / 2**_COARSE_BITS) - math.log1p(-chance), 0.0)
    bits = _WORD_BITS * size
    darts = rng.integers(bits, size=rng.poisson(bits * density))
    masks = np.uint64(1) << (darts % _WORD_BITS).astype(np.uint64)
    np.bitwise_or.at(words, darts // _WORD_BITS, masks)
    return words


def _count_bits(rows: Words) -> Counts:
    """How many rows have each bit set. Three rows add up to a row of sums and a row of carries."""
    counts = np.zeros(_WORD_BITS * rows.shape[1], dtype=np.int64)
    place = 0  # A bit of `rows` counts for 2^place.
    # So few rows are quicker to unpack and add. Their sum must fit in a byte.
    few = min(8 + 1_000 // rows.shape[1], 255)
    while len(rows):
        carries = [rows[:0]]
        while len(rows) > few:
            third = len(rows) // 3
            a, b, c = rows[: 3 * third].reshape(3, third, -1)
            odd = a ^ b
            carries.append((a & b) | (odd & c))
            rows = np.concatenate((odd ^ c, rows[3 * third :]))
        bits = np.unpackbits(rows.view(np.uint8), axis=1).sum(axis=0, dtype=np.uint8)
        counts += bits.astype(np.int64) << place
        rows = np.concatenate(carries)
        place = place + 1
    return counts
