"""A second .fip decoder, slow and plain, that follows docs/fip-format.md and nothing else."""

import io
import math
import zlib

import numpy as np

import reference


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
        self.rest = [*data[4:], 0, 0, 0]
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


def read_positions(code, height, width):
    model = Model([20, 400, 100, 100, 0, 0, 0, 0, 15, 15, 20, 20, 20, 10], 40)
    points, present, seen = [], np.zeros((height, width), int), np.zeros((height, width), int)
    for s, (y, x) in enumerate(np.ndindex(height, width)):
        n = len(points)
        inputs = [256, div(log(n + 1) - log(s - n + 8), 4)]
        for alike in (present[y % 2 :: 2], present[:, x % 2 :: 2]):
            inputs.append(log(2 * (int(alike.sum()) + 64)) - log(n + 128))
        for dy, dx in [(0, -1), (-1, 0), (-1, -1), (-1, 1), (0, -2), (-2, 0)]:
            inputs.append(512 * ((y + dy, x + dx) in points))
        for r in (2, 4, 8, 16):
            box = np.s_[max(y - r, 0) : y + r + 1, max(x - r, 0) : x + r + 1]
            k, a = int(present[box].sum()), int(seen[box].sum())
            inputs.append(log(256 * k + 128) - log(256 * a * (n + 1) // (s + 8) + 128))
        if model.bit(code, inputs):
            points.append((y, x))
            present[y, x] = 1
        seen[y, x] = 1
    return points


def read_level(code, models, size, room, mean, spread, near):
    """`near` has (d, b, v, e) for each earlier neighbour."""
    r = next((r for r in range(20) if spread <= 6 * size * 2**r), 20)

    def beyond(cell, way):
        edge = cell * 2**r * size - size // 2
        single = logistic(div(way * (mean - edge) * 360, spread))
        mixed = sum(b * logistic(div(way * (v - edge) * 1000, spread)) for _, b, v, _ in near)
        return np.array([single, mixed // sum(b for _, b, _, _ in near) if near else single])

    def decide(model, way, ones, zeros):
        inputs = [
            clamp(log(int(one) + 4096) - log(int(zero) + 16384), 1536)
            for one, zero in zip(ones, zeros, strict=True)
        ]
        inputs += [256, log(spread) - log(size) - 256 * r - 256, div(room - 1280, 2)]
        inputs.append(log(near[0][0]) // 2 - 256 if near else 768)
        for d, _, v, e in near[:2]:
            inputs += [
                way * div(5 * clamp(div(256 * x, spread), 512), 4 + d) for x in (e, v - mean)
            ]
        return models[model].bit(code, inputs + [0] * (10 - len(inputs)))

    c = (2 * mean + size + 2**r * size) // (2 * 2**r * size)
    way = 1 if decide(0, 1, beyond(c, 1), beyond(c, -1)) else -1
    c -= way < 0
    for walked in range(24):
        zeros = beyond(c + (way > 0), way)
        if decide(min(walked + 1, 3), way, beyond(c + (way < 0), way) - zeros, zeros):
            break
        c += way
    else:
        k = 0
        while code.bit():
            k += 1
        c += way * (2**k + code.raw(k) - 1)
    return c * 2**r + code.raw(r)


def read_values(code, points, slope):
    percents = [
        [20, 50, 0, 0, 0, 0, -80, 80, 0, 0],
        [50, 50, -15, 40, -40, 80, 0, -20, 0, 0],
        [60, 50, -20, 0, 0, 20, 0, 0, 0, 0],
        [50, 30, 0, 100, -20, 0, -20, 20, 0, 20],
    ]
    models, values, errors, usual = [Model(p, 24) for p in percents], [], [], 1024
    for i, (y, x) in enumerate(points):
        distances = sorted(((y - p) ** 2 + (x - q) ** 2, j) for j, (p, q) in enumerate(points))
        neighbours = [(d, j) for d, j in distances if 0 < d <= 576]
        room = log(sum(([d for d, _ in neighbours] + [576] * 4)[:4]))
        q = (3072 - room) * slope // 1024
        size = 16 * (4 + q % 4) * 2 ** (q // 4)
        near = [(d, 65536 // (d + 32), values[j], errors[j]) for d, j in neighbours if j < i][:8]
        if near:
            mean = div(sum(4096 // d * v for d, _, v, _ in near), sum(4096 // n[0] for n in near))
            deviation = sum(b * (abs(v - mean) + abs(e)) for _, b, v, e in near)
            spread = deviation // (16 * sum(n[1] for n in near)) + (6 * usual + 256) * size // 4096
        else:
            mean, spread = values[-1] if values else 0, (usual + 16) * size // 128
        values.append(size * read_level(code, models, size, room, mean, spread, near))
        errors.append(values[-1] - mean)
        usual += div(256 * abs(errors[-1]) // size - usual, min(len(values) + 1, 64))
    return np.array(values) / 16


def kernel_matrix(t, shape):
    n = math.ceil(t / 8)
    a = t / (32 * n) if n else 0
    taps = [a, 1 - 2 * a, a]
    return np.linalg.matrix_power(reference.filter_matrix(np.outer(taps, taps), shape), n)


def read_plane(data, shape, white):
    if not data:
        return np.zeros(shape)
    bits = io.StringIO("".join(f"{byte:08b}" for byte in data[:5]))
    stride, kernel, blur, slope, steps, contrast, sigma, unit = (
        int(bits.read(size), 2) for size in (3, 5, 5, 3, 4, 4, 3, 13)
    )
    stride += 1
    code = Code(data[5:])
    points = read_positions(code, *(math.ceil(extent / stride) for extent in shape))
    values = read_values(code, points, slope) * 2 ** ((unit - 4096) / 128)
    assert not code.rest
    rows = kernel_matrix(kernel, shape)[[stride * (y * shape[1] + x) for y, x in points]]
    matrix = reference.laplacian(shape)
    for _ in range(steps + 1):
        u = reference.decoder(matrix, rows) @ values.clip(-4 * white, 4 * white)
        matrix = reference.eed_matrix(
            u.reshape(shape), 2 ** ((contrast - 6) / 2) * white / 255, 0.4 * (sigma + 1)
        )
    return (kernel_matrix(blur, shape) @ u).reshape(shape)


def decode(blob):
    """As (H, W, C), and not yet rounded."""
    assert blob[:5] == b"\x8fFIP\x01"
    assert zlib.crc32(blob[:-4]).to_bytes(4, "little") == blob[-4:]
    file = io.BytesIO(blob[5:-4])

    def number():
        byte = file.read(1)[0]
        return byte if byte < 128 else byte - 128 + 128 * number()

    flags = file.read(1)[0]
    shape = number() + 1, number() + 1
    channels = file.read(1)[0] + 1 if flags % 4 else 1
    if flags & 8:
        zlib.decompress(file.read(number()))
    size = 2 if flags & 4 else 1
    white = 256**size - 1
    means = np.frombuffer(file.read(size * channels), f"<u{size}")
    matrix = np.eye(channels)
    if channels in (3, 4):
        matrix[:3, :3] = (np.array(list(file.read(9))).reshape(3, 3) - 128) / 64
    planes = np.dstack([read_plane(file.read(number()), shape, white) for _ in range(channels)])
    assert not file.read()
    return (means + planes @ matrix.T).clip(0, white)
