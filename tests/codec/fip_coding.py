"""The reference decoder's bits, after docs/fip-coding.md."""

from collections import defaultdict


def div(a, b):
    return abs(a) // b * (1 if a >= 0 else -1)


def clamp(x, most):
    return max(-most, min(x, most))


def log(x):
    e = x.bit_length() - 1
    f = 256 * x // 2**e - 256
    return 256 * e + f + 88 * f * (256 - f) // 65536


def logistic(x):
    s = min(abs(x), 6144)
    f = s % 256
    m = 2**46 // (65536 + (65536 + 256 * f - 88 * f * (256 - f) // 256) * 2 ** (s // 256))
    return m if x < 0 else 2**30 - m


class Code:
    def __init__(self, data):
        data += bytes(3)
        self.rest = list(data[4:])
        self.low, self.high, self.code = 0, 2**32 - 1, int.from_bytes(data[:4], "big")

    def bit(self, p=32768):
        split = self.low + (self.high - self.low) * p // 65536
        bit = self.code <= split
        self.low, self.high = (self.low, split) if bit else (split + 1, self.high)
        while self.low >> 24 == self.high >> 24:
            self.low, self.high = self.low * 256 % 2**32, (self.high * 256 + 255) % 2**32
            self.code = (self.code * 256 + self.rest.pop(0)) % 2**32
        return bit

    def raw(self, bits):
        return sum(self.bit() << place for place in reversed(range(bits)))

    def positive(self, longer, second):
        k = 0
        while longer(k):
            k += 1
        return (2 + second(k)) * 2 ** (k - 1) + self.raw(k - 1) if k else 1


class Model:
    def __init__(self, percents, caution):
        self.weights, self.caution, self.ones = [div(p * 2**24, 100) for p in percents], caution, 0

    def bit(self, code, inputs):
        pairs = list(zip(self.weights, inputs, strict=True))
        p = min(max(logistic(div(sum(w * x for w, x in pairs), 2**24)) // 2**14, 1), 65535)
        bit = code.bit(p)
        g = div(4096 * (65536 * bit - p), self.caution * (1 + min(self.ones // 128, 7)))
        self.weights = [clamp(w + div(g * x, 4096), 2**30) for w, x in pairs]
        self.ones += bit
        return bit

    def mix(self, code, counters, inputs):
        bit = self.bit(code, [counter.evidence() for counter in counters] + inputs)
        for counter in counters:
            counter.learn(bit, 256)
        return bit


class Counter:
    def __init__(self):
        self.share, self.seen = 2**27, 0

    def learn(self, bit, memory):
        self.seen = min(self.seen + 1, memory)
        self.share += div(((2**28 - 1) * bit - self.share) * 2, 2 * self.seen + 1)

    def bit(self, code):
        bit = code.bit(min(max(self.share // 4096, 1), 65535))
        self.learn(bit, 4096)
        return bit

    def evidence(self):
        i = self.share // 65536
        return log(2 * i + 1) - log(8191 - 2 * i) if self.seen else 0


def counter_tables():
    """Indexed by a table's name and then its indices."""
    return defaultdict(Counter)
