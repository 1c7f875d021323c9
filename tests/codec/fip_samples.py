"""The reference decoder's marks, corrections and exact samples, after docs/fip-samples.md."""

import functools
import itertools

import numpy as np

from fip_coding import Code, Model, clamp, counter_tables, div, log

OFFSETS = [(-1, 0), (-1, 1), (-1, -1), (0, -2), (-2, 0), (-2, 1), (-1, 2), (-1, -2), (-2, -1)]
LATELY = {(0, -2): 1, (-1, -1): 1, (0, -1): 2, (-1, 0): 2, (-1, 1): 2}
NO_MISSES = [0] * 9


def neighbours(plane, y, x, width):
    n = [plane[y, x - 1] if x else plane.get((y - 1, 0), 0)]
    for dy, dx in OFFSETS:
        if dy == 0:
            n.append(plane.get((y, x + dx), n[0]))
        else:
            n.append(plane[max(y + dy, 0), min(max(x + dx, 0), width - 1)] if y else n[0])
    return n


def predict(n, lately):
    """The guesses and their mean."""
    g = [8 * n[0], 8 * n[1], 8 * (n[0] + n[1] - n[3]), 8 * (n[0] + n[2] - n[1])]
    g += [8 * (n[1] + n[2] - n[6]), 4 * (n[0] + n[2])]
    g += [g[2] + 2 * (n[0] - n[4] + n[8] + n[1] - n[5] + n[9] - 2 * n[3]), 0]
    best = min(lately[:8]) + 8
    w = [(256 * best // (missed + 8)) ** 2 + 1 for missed in lately[:8]]
    if abs(n[0]) > 8:
        w[7] = 0
    return g, div(sum(a * b for a, b in zip(w, g, strict=True)), sum(w))


class SampleModel:
    def __init__(self, code):
        self.code, self.counters = code, counter_tables()
        self.mixers = [Model([30, 30, 30, 15, 10, 0], 60) for _ in range(6)]

    def plane(self, skipped):
        plane, misses = {}, {}
        for y, x in np.ndindex(skipped.shape):
            n = neighbours(plane, y, x, skipped.shape[1])
            m = {(i, j): misses.get((y + i, x + j), NO_MISSES) for i, j in LATELY}
            flat, calm = len(set(n)) == 1, m[-1, 0][8] == m[0, -2][8] == 0
            if skipped[y, x] or (flat and self.counters["flat", n[0] == 0, calm].bit(self.code)):
                plane[y, x] = n[0]
                continue
            lately = [sum(times * m[at][k] for at, times in LATELY.items()) for k in range(9)]
            guesses, mean = predict(n, lately)
            plane[y, x] = v = self.sample(n, flat, mean, lately[8] // 8)
            assert abs(v) <= 2**34
            misses[y, x] = [abs(8 * v - guess) for guess in [*guesses, mean]]
        return np.reshape(list(plane.values()), skipped.shape)

    def planes(self, skipped):
        return np.dstack([self.plane(skipped[..., c]) for c in range(skipped.shape[2])])

    def sample(self, n, flat, mean, spread):
        scale = min(log(spread + 1) // 128, 75)

        def ask(c, stage, step):
            s, offset = min(scale, 14), abs(8 * c - mean)
            keys = [
                ("pattern", stage, *(other == c for other in n)),
                ("distance", stage, min(4 * offset // (spread + 4), 23), s),
                ("differences", stage, *(clamp(other - c, 2) for other in n[:4])),
                ("steps", step, offset % 8 // 2, s),
                ("value", stage, clamp(c, 3), s),
            ]
            return self.mixers[stage].mix(self.code, [self.counters[key] for key in keys], [256])

        def by_counter(name, k):
            return self.counters[name, scale, k].bit(self.code)

        for i in range(3):
            if not flat and n[i] not in n[:i] and ask(n[i], i, i):
                return n[i]
        centre = (mean + 4) // 8
        way = 1 if mean + 4 - 8 * centre >= 4 else -1
        walk = 21 if scale < 14 else 1
        for j in range(walk):
            c = centre + (way if j % 2 else -way) * ((j + 1) // 2)
            if c not in n[:3] and ask(c, 3 + min((j + 2) // 3, 2), 3 + j):
                return c
        side = 1 if self.code.bit() else -1
        decisions = (functools.partial(by_counter, name) for name in ("longer", "second"))
        return centre + side * (walk // 2 + self.code.positive(*decisions))


def read_marks(data, shape):
    code = Code(data)
    model, planes = SampleModel(code), []
    for _ in range(shape[2]):
        copied = planes and code.bit()
        planes.append(planes[-1] if copied else model.plane(np.zeros(shape[:2], bool)))
    assert not code.rest
    return np.dstack(planes)


class RunModel:
    """A row is a list of ends and marks."""

    def __init__(self, code):
        self.code, self.counters, self.last_mark = code, counter_tables(), 1

    def ask(self, *name):
        return self.counters[name].bit(self.code)

    def number(self, *name):
        return self.code.positive(
            lambda k: self.ask(*name, "longer", k), lambda k: self.ask(*name, "second", k)
        )

    def row(self, above):
        runs, x = [], 0
        while x < above[-1][0]:
            near = runs[-1][1] if x else above[0][1]
            if (x == 0 or near) and self.ask("known", x == 0, near > 0):
                mark = 0
            else:
                mark = self.last_mark = (
                    self.last_mark if self.ask("same") else self.number("mark", True)
                )
            x = self.end(x, mark > 0, above)
            runs.append((x, mark))
        return runs

    def end(self, start, u, above):
        width = above[-1][0]
        while True:
            guides = [run for run in above if run[0] > start]
            e = guides[guides[0][0] < width and (guides[0][1] > 0) != u][0]
            if self.ask("at", u, e == width):
                return e
            if e == width or self.ask("before", u):
                if self.ask("close", u, e == width):
                    return e - self.number("short", u)
                return start + self.number("length", u)
            if self.ask("after", u):
                return e + self.number("beyond", u)
            start = e


def read_runs(data, box, channels):
    """With the slices below each other."""
    depth, height, width = box
    model, rows, source = RunModel(Code(data)), [[(width, 0)]], 2
    for count in range(channels * depth * height):
        if count >= height and model.ask("slice", source):
            source, row = 0, rows[-height]
        elif model.ask("row", source):
            source, row = 1, rows[-1]
        else:
            source, row = 2, model.row(rows[-1])
        rows.append(row)
    assert not model.code.rest
    marks = [next(mark for end, mark in row if end > x) for row in rows[1:] for x in range(width)]
    return np.moveaxis(np.reshape(marks, (channels, -1, width)), 0, -1)


def read_corrections(data, unknown):
    code = Code(data)
    integers = SampleModel(code).planes(unknown)
    assert not code.rest
    return integers


def key_of(sample):
    bits, top = int(sample.view(f"u{sample.itemsize}")), 2 ** (8 * sample.itemsize - 1)
    if sample.dtype.kind == "f" and bits >= top:
        return 2 * top - 1 - bits
    return bits ^ top if sample.dtype.kind in "if" else bits


def sample_of(key, dtype):
    top = 1 if dtype.kind == "b" else 2 ** (8 * dtype.itemsize - 1)
    bits = key = key % (2 * top)
    if dtype.kind == "f" and key < top:
        bits = 2 * top - 1 - key
    elif dtype.kind in "if":
        bits = key ^ top
    return np.array(bits, f"u{dtype.itemsize}").view(dtype)[()]


def read_words(code, unknown, parts, chained):
    """In (H, W, C) order."""
    words = np.zeros(unknown.shape, object)
    for _ in range(parts):
        part = SampleModel(code).planes(unknown)
        for c in range(unknown.shape[2]):
            before = part[..., c - 1] if chained and c else 0
            part[..., c] = np.where(unknown[..., c], 0, (part[..., c] + before) % 2**32)
        words = words * 2**32 + part.astype(object)
    return words.ravel().tolist()


def read_exact(data, dtype, unknown):
    code = Code(data)
    ranked, chained = code.bit(), code.bit()
    parts = 2 if dtype.itemsize == 8 else 1
    if ranked:
        gaps = read_words(code, np.zeros((1, code.raw(29), 1), bool), parts, False)
        table = list(itertools.accumulate(gaps))
        keys = [table[index] for index in read_words(code, unknown, 1, chained)]
    else:
        keys = read_words(code, unknown, parts, chained)
    assert not code.rest
    return np.array([sample_of(key, dtype) for key in keys]).reshape(unknown.shape)
