"""The reference decoder's planes of points, after docs/fip-points.md."""

import io
import math

import numpy as np

import reference
from fip_coding import Code, Model, clamp, div, log, logistic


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
