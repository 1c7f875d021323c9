"""The reference decoder's filtered corrections, after docs/fip-filtered.md."""

import ast

import numpy as np

from fip_coding import Code, clamp, counter_tables

TAP_TABLE = """
    (0,0,-1)  (0,-1,0)  (0,-1,-1) (0,-1,1)  (0,0,-2)  (0,-2,0)  (0,-1,-2) (0,-1,2)
    (0,-2,-1) (0,-2,1)  (0,-2,-2) (0,-2,2)  (0,0,-3)  (0,-3,0)  (1,0,0)   (1,0,-1)
    (1,-1,0)  (1,0,1)   (1,1,0)   (1,-1,-1) (1,-1,1)  (1,1,-1)  (1,1,1)   (1,0,-2)
    (1,-2,0)  (1,0,2)   (1,2,0)   (1,-1,-2) (1,-1,2)  (1,-2,-1) (1,-2,1)  (1,1,-2)
    (1,1,2)   (1,2,-1)  (1,2,1)   (2,0,0)   (2,0,-1)  (2,-1,0)  (2,0,1)   (2,1,0)
    (2,-1,-1) (2,-1,1)  (2,1,-1)  (2,1,1)"""
TAPS = list(map(ast.literal_eval, TAP_TABLE.split()))
LINES = [(0, -1), (0, -2), (1, -1), (1, 0), (1, 1), (2, 0)]
SIDEWAYS = range(-2, 3)


def e(x):
    return x.bit_length() - 1


def held(x, low, high):
    return min(max(x, low), high)


class Decoder:
    def __init__(self, data, unknown):
        self.code, self.counters, self.unknown = Code(data), counter_tables(), unknown
        self.values, self.misses, self.weights = {}, {}, []
        offsets = [(0, 0, -2), (0, 0, -1)]
        for i in SIDEWAYS:
            offsets += [*((b, j, i) for b, j in LINES), None, None]
        self.p = [0] * len(offsets)
        self.q = [3 * 2**22 // int(np.dot((3, 2, 2), np.square(at))) if at else 0 for at in offsets]

    def bit(self, *name):
        return self.counters[name].bit(self.code)

    def whole(self, table):
        return self.code.positive(lambda k: self.bit(table, k), lambda k: self.code.bit()) - 1

    def signed(self, size):
        return -size if self.code.bit() else size

    def tap(self, z, y, x, b, j, i):
        _, height, width = self.unknown.shape
        return z - b, held(y + j, 0, height - 1), held(x + i, 0, width - 1)

    def column(self, z, y, x):
        terms = [
            0 if b > z or b == y == 0 else self.misses[self.tap(z, y, x, b, j, 0)] for b, j in LINES
        ]
        if y == 0:
            return [*terms, 0, 0]
        above = self.tap(z, y, x, 0, -1, 0)
        others = self.tap(*above, 0, 0, -1), self.tap(*above, 0, -1, 0)
        return terms + [clamp((self.values[above] - self.values[at]) // 4, 2**19) for at in others]

    def guess(self, z, y, x, shift):
        v, w = self.values, self.weights
        if y > 0 and x > 0:
            left = v[z, y, x - 1]
            total = 2**13 + (2**14 + sum(w[:1])) * left
            for weight, tap in zip(w[1:], TAPS[1:], strict=False):
                total += weight * (v[self.tap(z, y, x, *tap)] - left)
            return total // 2**14 + shift

        def before(z):
            return v[z, y, x - 1] if x > 0 else v[z, y - 1, x] if y > 0 else 0

        share = held(sum(w[14:15]), 0, 2**14)
        return before(z) + (share and share * (v[z - 1, y, x] - before(z - 1)) // 2**14)

    def steps(self, spread, at_edge):
        o, size = e(spread), 0
        context, bits = (o, 4 if at_edge else 4 * spread // 2**o % 4), max(o - 8, 0)
        while size < 20 and self.bit("more", context, size):
            size += 1
        if size == 20:
            size += self.whole("longer")
        if bits:
            size = (2 * size + self.bit("upper", context, min(size, 2))) * 2 ** (bits - 1)
            size += self.code.raw(bits - 1)
        return size and self.signed(size)

    def sample(self, z, y, x, terms):
        """Returns its spread, if it is learnt from."""
        big_p = 2**11 + sum(p // 2**14 * t for p, t in zip(self.p, terms, strict=True))
        big_q = sum(q // 2**14 * abs(t) for q, t in zip(self.q, terms, strict=True))
        shift, spread = ((big_p + 2**31) % 2**32 - 2**31) // 2**12, big_q % 2**32 // 2**10 + 4
        guess, at_edge, v = clamp(self.guess(z, y, x, shift), 2**38), 0 in (y, x), self.values
        if self.unknown[z, y, x]:
            v[z, y, x] = guess if at_edge else (v[z, y, x - 1] + v[z, y - 1, x]) // 2
            self.misses[z, y, x] = 0
            return None
        steps = self.steps(spread, at_edge)
        v[z, y, x], self.misses[z, y, x] = guess + 64 * steps, clamp(64 * steps, 2**19)
        return None if at_edge else spread

    def batch(self, z, y, places):
        columns = {x: self.column(z, y, x) for x in range(places[0] - 2, places[-1] + 3)}
        lessons = []
        for x in places:
            terms = [self.misses.get((z, y, x + i), 0) for i in (-2, -1)]
            terms += [term for i in SIDEWAYS for term in columns[x + i]]
            if spread := self.sample(z, y, x, terms):
                lessons.append((terms, self.misses[z, y, x], spread))
        total = sum(abs(term) for column in columns.values() for term in column)
        total += sum(abs(self.misses.get((z, y, x), 0)) for x in columns)
        for terms, miss, spread in lessons:
            norm = total // 2 + 2 * spread + 256
            r = clamp(miss, spread // 2 + 32) * 2**25 // 2 ** e(norm**2)
            s = min(4 * abs(miss) - spread, 4 * spread + 256) * 2**18
            s //= 2 ** e((norm + 8 * spread) * (spread + 64))
            self.p = [p + r * t for p, t in zip(self.p, terms, strict=True)]
            self.q = [q + s * abs(t) for q, t in zip(self.q, terms, strict=True)]
        self.p, self.q = [clamp(p, 2**27) for p in self.p], [held(q, 0, 2**27) for q in self.q]

    def slice(self, z):
        if self.bit("renewed"):
            self.weights = [self.signed(self.whole("weights")) for _ in range(self.code.raw(6))]
        _, height, width = self.unknown.shape
        for y in range(height):
            for first in range(0, width, 8):
                self.batch(z, y, range(first, min(first + 8, width)))


def read_filtered(data, unknown, depth):
    """In steps. Like `unknown` it is (d · h, W, C)."""
    rows, width, channels = unknown.shape
    stack = np.moveaxis(unknown, -1, 0).reshape(channels * depth, rows // depth, width)
    decoder = Decoder(data, stack)
    for z in range(len(stack)):
        decoder.slice(z)
    assert not decoder.code.rest
    values = np.array([decoder.values[at] for at in np.ndindex(stack.shape)]) / 64
    return np.moveaxis(values.reshape(channels, rows, width), 0, -1)
