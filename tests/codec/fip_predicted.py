"""Predicted tiles, as docs/fip-predicted.md specifies them."""

import itertools
import struct

import numpy as np

from fip_samples import read_exact, sample_of

WORD = 2**32
PAIRS = [(2, 0, 0), (3, 0, 0), (1, 0, -1), (1, 0, 1), (1, -1, 0), (1, 1, 0), (2, 0, -1), (2, 0, 1)]
PAIRS += [(2, -1, 0), (2, 1, 0), (1, 0, -2), (1, 0, 2), (1, -2, 0), (1, 2, 0), (1, -1, -1)]
PAIRS += [(1, -1, 1), (1, 1, -1), (1, 1, 1)]
ECHOES = [(0, -1, 0), (0, -1, -1), (0, -1, 1), (-1, 0, 0), (-1, -1, 0), (-1, 1, 0), (-2, 0, 0)]
ECHOES += [(0, -2, 0), (-1, 0, -1), (-1, 0, 1), (0, -1, -2), (0, -1, 2), (-3, 0, 0)]


def signed(word):
    return (word + WORD // 2) % WORD - WORD // 2


class Bits:
    def __init__(self, data):
        self.rest = [byte >> bit & 1 for byte in data for bit in range(8)][::-1]

    def field(self, count):
        return sum(self.rest.pop() << bit for bit in range(count))

    def zeros(self):
        return next(count for count in itertools.count() if self.field(1))

    def natural(self):
        length = self.zeros()
        return 2**length - 1 + self.field(length)

    def integer(self):
        folded = self.natural()
        return (folded + 1) // 2 if folded % 2 else -folded // 2

    def filter(self):
        count = self.natural()
        return self.field(4) if count else 0, [self.integer() for _ in range(count)]


class Misses:
    def __init__(self, data, plain):
        self.tokens, self.plain = Bits(data), plain
        self.bits = 7 + self.tokens.natural()
        self.tables = [self.table() for _ in range(self.tokens.natural() + 1)]
        self.tokens.zeros()
        self.states = [self.tokens.field(self.bits) for _ in range(8)]

    def table(self):
        """The token and the rank of each slot."""
        slots, listed = 2**self.bits, self.tokens.natural()
        roots = dict(enumerate(itertools.accumulate(self.tokens.integer() for _ in range(listed))))
        roots = roots if any(roots.values()) else {0: 1}
        weights = {t: roots[abs(t)] ** 2 for t in range(-15, 71) if roots.get(abs(t))}

        def due(token):
            part = sum(weight for t, weight in weights.items() if t <= token)
            return (slots - len(weights)) * part // sum(weights.values())

        shares = {t: 1 + due(t) - due(t - 1) for t in weights}
        taken = [t for t, share in shares.items() for _ in range(share)]
        owners = sorted((i * (5 * slots // 8 + 3) % slots, t) for i, t in enumerate(taken))
        ranks = {t: itertools.count(share) for t, share in shares.items()}
        return [(t, next(ranks[t])) for _, t in owners]

    def read(self, context):
        token, rank = self.tables[min(context, len(self.tables) - 1)][self.states.pop(0)]
        count = self.bits - (rank.bit_length() - 1)
        self.states.append((rank << count) - 2**self.bits + self.tokens.field(count))
        if token <= 15:
            return token
        sign, count = 1 - 2 * self.plain.field(1), token // 2 - 5
        return sign * ((2 + token % 2 << count) + self.plain.field(count))


def context_of(weights, place, sizes, sizes_before, bend, slope):
    z, y, x = place

    def smoothed(of, z, y):
        return sum(of.get((z, y, x + dx), 0) for dx in (-1, 0, 0, 1))

    first = smoothed(sizes, z, y - 1) if y else smoothed(sizes, z - 1, y)
    second = smoothed(sizes, z - 1, y) if z else smoothed(sizes, z, y - 2) if y > 1 else first
    terms = [16, 4 * first, 4 * second, 4 * smoothed(sizes_before, z, y)]
    terms += [min(abs(bend), 65535), min(abs(slope), 65535)]
    n = sum(c * term for c, term in zip(weights, terms, strict=True)) % WORD // 64 + 1
    return 2 * (n.bit_length() - 1) + (n > 1 and bin(n)[3] == "1")


def interpolated(old, place, axis, precision, weights):
    """The guess, the bend and the slope."""

    def pair(along, *others):
        offset = np.insert(others, axis, along)
        places = place + offset, place + np.eye(3, dtype=int)[axis] - offset
        return [old[tuple(q.clip(0, np.subtract(old.shape, 1)))] for q in places]

    after, before = pair(1, 0, 0)
    slope = signed(after - before)
    total = sum(a * (sum(pair(*o)) - before - after) for a, o in zip(weights, PAIRS, strict=False))
    bend = signed(total + (1 + slope % 2 << precision)) >> precision + 1
    return before + (slope >> 1) + bend, bend, slope


def read_planes(plain, tokens, shift, unknown):
    """`unknown` is (planes, d, h, w), and turned."""
    extents, strides, passes = unknown.shape[1:], [1, 1, 1], []
    while any(stride < extent for stride, extent in zip(strides, extents, strict=True)):
        axis = plain.field(2)
        strides[axis] *= 2
        passes.insert(0, (axis, tuple(strides)))
    planes = np.zeros(unknown.shape, object)
    planes[:, 0, 0, 0] = [plain.field(32) for _ in planes]
    misses, weights = Misses(tokens, plain), [(0, []), (0, []), [0] * 6]
    for axis, strides in passes:
        at_old = tuple(slice(0, None, s) for s in strides)
        at_fresh = tuple(slice(s // 2 * (a == axis), None, s) for a, s in enumerate(strides))
        details, sizes = {}, {}
        for plane, skipped in zip(planes, unknown, strict=True):
            if plain.field(1):
                weights = [plain.filter(), plain.filter(), [plain.natural() for _ in range(6)]]
            pairs, (precision, echoes), scale = weights
            details_before, sizes_before, details, sizes = details, sizes, {}, {}
            for p in np.ndindex(plane[at_fresh].shape):
                guess, bend, slope = interpolated(plane[at_old], p, axis, *pairs)
                context = context_of(scale, p, sizes, sizes_before, bend, slope)
                miss = misses.read(1 if skipped[at_fresh][p] else context)
                earlier = [details.get(tuple(np.add(p, d)), 0) for d in ECHOES]
                earlier.insert(0, details_before.get(p, 0))
                total = sum(b * detail for b, detail in zip(echoes, earlier, strict=False))
                details[p] = (signed(total + 2**precision // 2) >> precision) + (miss << shift)
                sizes[p] = min(abs(signed(miss)), 2**15)
                plane[at_fresh][p] = (guess + details[p]) % WORD
    assert not any(misses.states)
    assert max(len(plain.rest), len(misses.tokens.rest)) < 8
    return planes


def read_predicted(plain, tokens, dtype, low, unknown):
    """`unknown` is (d, h, w, C). Gives values of that shape or None, and exact samples or None."""
    plain, box = Bits(plain), unknown.shape[:3]
    exact, zeros, shift = plain.field(1), 0, 0
    if entries := exact and plain.natural():
        stream = bytes(plain.field(8) for _ in range(plain.natural()))
        table = read_exact(stream, dtype, np.zeros((1, entries, 1), bool)).ravel()
    elif exact:
        zeros = plain.field(5)
    else:
        shift, (unit,) = plain.field(3), struct.unpack("<d", struct.pack("<Q", plain.field(64)))
    longest = max((2, 1, 0), key=box.__getitem__) if box[2] < 16 else 2
    parts = 2 if exact and not entries and dtype.itemsize == 8 else 1
    turned = np.moveaxis(np.tile(unknown, parts).swapaxes(longest, 2), 3, 0)
    words = np.moveaxis(read_planes(plain, tokens, shift, turned), 0, 3).swapaxes(longest, 2)
    if not exact:
        return low + unit * signed(words).astype(float), None
    if entries:
        return None, table[words.astype(int).clip(max=entries - 1)]
    upper, lower = np.split(words, 2, axis=3) if parts == 2 else (0, words)
    keys = upper * WORD + lower * 2**zeros % WORD
    samples = np.array([sample_of(key, dtype) for key in keys.flat], dtype).reshape(keys.shape)
    codes = samples.view(f"u{dtype.itemsize}").astype(np.uint64) >> zeros << zeros
    return None, codes.astype(f"u{dtype.itemsize}").view(dtype)
