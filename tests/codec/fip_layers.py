"""The reference decoder's layers, after docs/fip-layers.md.

A site is named by its pixel. Links are a set of pairs of pixels, each in both orders.
"""

import itertools
import math
import re
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from fip_coding import Code, Model, clamp, counter_tables, div, log

AROUND = [
    """(-1,0)E  (-1,0)S  (-1,1)S  (0,-1)E  (0,-1)S  (-1,-1)E (-1,1)E  (-2,0)E
       (-1,-1)S (-1,2)S  (-2,0)S  (-2,1)S  (-2,-1)E (-2,1)E  (-3,0)E  (-1,2)E
       (-1,-2)S (-1,3)S  (-3,0)S  (-3,1)S  (-4,0)E  (-1,-2)E (-5,0)E  (-2,2)S""",
    """(0,0)E   (0,-1)E  (0,-1)S  (-1,0)S  (-1,0)E  (-1,1)S  (-1,-1)E (0,-2)S
       (0,-2)E  (-1,-1)S (-1,1)E  (-1,2)S  (0,-3)S  (-1,-2)S (-2,0)E  (0,-3)E
       (-1,3)S  (-1,2)E  (-2,1)S  (-2,-1)E (0,-4)S  (-1,4)S  (0,-5)S  (-1,3)E""",
]
EAST, SOUTH = (0, 1), (1, 0)
LINE_TAPS = {1: {-1: 1 / 2, 1: 1 / 2}, 2: {-3: -1 / 16, -1: 9 / 16, 1: 9 / 16, 3: -1 / 16}}
FAR = [(0, -2), (0, -3), (-2, 0), (-3, 0), (-1, -2), (-1, 2), (-2, -1), (-2, 1)]
BOX = {(i, j): 4 if i == j == 0 else 1 for i in (-1, 0, 1) for j in (-1, 0, 1)}
PERCENTS = [
    [30, 30, -100, 20, 10, 10, 5, 5, 20, 0, 0],
    [30, 30, -100, 10, 5, 5, 5, 5, 20, 0, 0],
    [50, 30, 0, 0, 0, 0, 0, 0, 20, 0, 0],
]


class New(NamedTuple):
    site: tuple
    taps: dict
    feedback: float


class Pass(NamedTuple):
    spacing: int
    regular: list
    fits: list


def moved(site, way, times=1):
    return site[0] + times * way[0], site[1] + times * way[1]


def read_links(code, present, height):
    cracked, cracks, links = code.bit(), set(), set()
    counters, mixers = counter_tables(), defaultdict(lambda: Model([20, 35, 35, 25, 0], 40))
    around = [
        [(int(y), int(x), d == "S") for y, x, d in re.findall(r"\((.+?),(.+?)\)(.)", text)]
        for text in AROUND
    ]

    def is_cut(y, x, d):
        pattern = sum(((y + p, x + q, e) in cracks) << i for i, (p, q, e) in enumerate(around[d]))
        if pattern % 2**11 == 0:
            return counters["alone", d].bit(code)
        keys = [(bits, d, pattern % 2**bits) for bits in (5, 11, 16)]
        keys.append(("huge", d, 2654435761 * pattern % 2**32 // 2**16))
        return mixers[d, pattern % 8].mix(code, [counters[key] for key in keys], [256])

    for site, d in itertools.product(sorted(present), (0, 1)):
        other = moved(site, (EAST, SOUTH)[d])
        if other not in present or other[0] // height != site[0] // height:
            continue
        if cracked and is_cut(*site, d):
            cracks.add((*site, d))
        else:
            links |= {(site, other), (other, site)}
    return links


def search(links, s, start, most, within=None):
    """The steps to each site, in the order of finding."""
    steps, queue = {start: 0}, [start]
    for site in queue:
        for way in [(0, -1), (0, 1), (-1, 0), (1, 0)]:
            other = moved(site, way, s)
            allowed = steps[site] < most and (within is None or other in within)
            if allowed and (site, other) in links and other not in steps:
                steps[other] = steps[site] + 1
                queue.append(other)
    return steps


def coarser(links, s, sites):
    coarse = set()
    for site, way in itertools.product(sites, (EAST, SOUTH)):
        other, box = moved(site, way, 2 * s), {moved(moved(site, way, s), at, s) for at in BOX}
        if other in search(links, s, site, len(box), box):
            coarse |= {(site, other), (other, site)}
    return coarse


def fit(site, s, found, old, leaders):
    sources = [other for other in found if other in old]
    if not sources:
        return New(site, dict.fromkeys(leaders[:1], 1), 0)
    sources = [other for other in sources if found[other] <= found[sources[:6][-1]]]
    a = np.array([1 / found[other] ** 3 for other in sources])
    a /= a.sum()
    p = (np.array(sources) - site) / s
    m = a @ p
    w = a * (1 - (p - m) @ np.linalg.solve(0.02 * np.eye(2) + (a * (p - m).T) @ (p - m), m))
    return New(site, dict(zip(sources, w, strict=True)), 0.75 / (1.5 + w @ w))


def plan_pass(links, s, line, new, old, barred=None):
    """`barred` has the irregular pixels, in a pass over details."""

    def reaches(site, far):
        sites = {i: moved(site, line, i * s) for i in range(-far, far + 1)}
        linked = all((sites[i], sites[i + 1]) in links for i in range(-far, far))
        return linked and not any(sites[i] in (barred or ()) for i in (-far, -1, 0, 1, far))

    reach = {site: 2 if reaches(site, 3) else int(reaches(site, 1)) for site in sorted(new)}
    result = Pass(s, [], [])
    for site, own in reach.items():
        if own:
            taps = {moved(site, line, i * s): w for i, w in LINE_TAPS[own].items()}
            result.regular.append(New(site, taps, 1 / 2))
        elif barred is None:
            found = search(links, s, site, 7)
            leaders = [other for other in found if other in new and (reach[other] or other < site)]
            leaders += {moved(site, line, -s)} & old
            result.fits.append(fit(site, s, found, old, leaders))
    return result


def plan(links, present, top):
    """The passes and the irregular pixels."""
    passes, irregular, sites, s = [], {(0, 0)}, present, 1
    while s < top:
        even, rows, columns, both = (
            {(y, x) for y, x in sites if y // s % 2 + 2 * (x // s % 2) == kind} for kind in range(4)
        )
        passes.append(plan_pass(links, s, EAST, columns | both, even | rows))
        passes.append(plan_pass(links, s, SOUTH, rows, even))
        irregular |= {new.site for each in passes[-2:] for new in each.fits}
        passes.append(plan_pass(links, s, SOUTH, both, columns, irregular))
        links, sites, s = coarser(links, s, even), even, 2 * s
    return passes, irregular


def energies(passes, present):
    energy = dict.fromkeys(present, 1.0)
    for s, regular, fits in passes:
        h = 0.64 if s == 1 else 0.96
        for site, taps, feedback in reversed(fits):
            positive = {tap: w for tap, w in taps.items() if w > 0}
            for tap, w in positive.items():
                energy[tap] += h * energy[site] * w / sum(positive.values())
            energy[site] *= 0.7 if feedback else 1
        for site, taps, _ in regular:
            nearest = [tap for tap, w in taps.items() if w > 0]
            for tap in nearest:
                energy[tap] += h * energy[site] / len(nearest)
            energy[site] *= 0.66
    return energy


def context_sums(bands, prior, beside, kind, s, y, x):
    """`bands` has the levels by kind and spacing and then by site, as has each in the lists."""

    def weighted(band, weights, origin=(y, x)):
        return sum(w * min(abs(band.get(moved(origin, at), 0)), 2**20) for at, w in weights.items())

    def outside(i, last):
        return max(-i, i - last, 0)

    near = {(0, -1): 2 + (kind == 1), (-1, 0): 2 + (kind == 2), (-1, -1): 1, (-1, 1): 1}
    parents = {}
    for p, q in (moved((y // 2, x // 2), at) for at in BOX):
        beyond = max(outside(y - 2 * p, kind % 2), outside(x - 2 * q, kind // 2))
        parents[p, q] = {0: 3, 1: 1}.get(beyond, 0)
    return [
        weighted(bands[kind, s], near),
        weighted(bands[kind, s], dict.fromkeys(FAR, 1)),
        sum(weighted(bands[lower, s], BOX) for lower in range(1, kind)),
        weighted(bands[kind, 2 * s], parents, (0, 0)),
        *(sum(weighted(other[kind, s], BOX) for other in some) for some in (prior, beside)),
    ]


class LevelModel:
    def __init__(self, code):
        self.code, self.counters = code, counter_tables()
        self.models = [Model(percents, 60) for percents in PERCENTS]
        self.before = None

    def size(self, sums, group, irregular, first):
        code, counters = self.code, self.counters
        total = log(sum(sums[:5]) + 2 * sums[0] + sums[1] + sums[5] // 4 + 2) - 256

        def decide(n):
            t = min(max(div(total - 256 * max(n - 3, 0), 64), 0), 63)
            mixed = [
                counters["totals", min(n, 3), t],
                counters["groups", min(n, 3), group, min(t // 5, 7)],
            ]
            if n < 2:
                *others, beside = (log(x + 2) - 256 for x in sums)
                inputs = [*others, total, 256 * irregular, beside]
            else:
                inputs = [0, 0, 0, 0, 0, clamp(total - 256 * (n + 4), 1024), 256 * irregular, 0]
            return self.models[min(n, 2)].mix(code, mixed, [256, *inputs])

        def second(k):
            return counters["second", min(max(total // 128 - 2 * k + 16, 0), 63)].bit(code)

        if not (decide(0) if any(sums) else counters["quiet", group, first].bit(code)):
            return 0
        return code.positive(lambda k: decide(k + 1), second)

    def slice(self, present, irregular, top, tier, prior, beside):
        """Its bands. `prior` has those of the plane before, if any, and of the slice before."""
        spacings = [top >> halvings for halvings in range(1, top.bit_length())]
        bands = defaultdict(dict)
        for kind, s in [(0, top), *((kind, s) for s in spacings for kind in (1, 2, 3))]:
            band = bands[kind, s]
            for pixel in sorted(present):
                if (pixel[0] % (2 * s), pixel[1] % (2 * s)) != (kind % 2 * s, kind // 2 * s):
                    continue
                y, x = pixel[0] // (2 * s), pixel[1] // (2 * s)
                group = tier, min(s, 8), pixel in irregular, kind
                sums = context_sums(bands, prior, beside, kind, s, y, x)
                level = self.size(sums, group, pixel in irregular, first=len(prior) == 1)
                others = [band.get((y, x - 1), 0), band.get((y - 1, x), 0)]
                signs = np.sign([*others, prior[0][kind, s].get((y, x), 0)]).tolist()
                if level and self.counters["signs", tier, kind, *signs].bit(self.code):
                    level = -level
                band[y, x] = level
        return bands

    def plane(self, slices, top, deep):
        """The level of each present pixel. Each slice comes as its present and irregular pixels."""
        layers = [(0, 0, deep)]
        layers += [(min(1 + k, 3), 2**k, 2 ** (k + 1)) for k in reversed(range(log(deep) // 256))]
        bands, levels = defaultdict(lambda: defaultdict(dict)), {}
        for tier, r, pitch in layers:
            for z in range(r, len(slices), pitch):
                prior = [*([self.before[z]] if self.before else []), bands[z - pitch]]
                beside = [bands[z - r], bands[z + r]] if tier else []
                bands[z] = self.slice(*slices[z], top, tier, prior, beside)
                for (kind, s), band in bands[z].items():
                    for (y, x), level in band.items():
                        levels[z, s * (2 * y + kind % 2), s * (2 * x + kind // 2)] = level
        self.before = bands
        return levels


def plan_through(slices, s):
    def alike(site, i):
        z, pixel = site[0] + i * s, site[1:]
        if not 0 <= z < len(slices) or pixel not in slices[z][0]:
            return False
        return (pixel in slices[z][1]) == (pixel in slices[site[0]][1])

    result = Pass(s, [], [])
    for site in ((z, *pixel) for z in range(s, len(slices), 2 * s) for pixel in slices[z][0]):
        if near := [i for i in (-1, 1) if alike(site, i)]:
            weights = dict.fromkeys(near, 1 / len(near))
            if len(near) == 2 and alike(site, -3) and alike(site, 3):
                weights = LINE_TAPS[2]
            taps = {(site[0] + i * s, *site[1:]): w for i, w in weights.items()}
            result.regular.append(New(site, taps, 1 / 2))
    return result


def in_slice(z, each):
    """The same pass, on sites (z, y, x)."""

    def placed(news):
        return [New((z, *n.site), {(z, *at): w for at, w in n.taps.items()}, n[2]) for n in news]

    return Pass(each.spacing, placed(each.regular), placed(each.fits))


def read_layers(data, unknown, depth):
    """Like `unknown`, the planes are (d · h, W, C)."""
    code, height = Code(data), len(unknown) // depth
    present = {pixel for pixel in np.ndindex(unknown.shape[:2]) if not unknown[pixel].all()}
    links = read_links(code, present, height)
    top = 2 ** (max(height, unknown.shape[1]) - 1).bit_length()
    passes, slices = [], []
    for z in range(depth):
        own = {(y, x): (y % height, x) for y, x in present if y // height == z}
        own_links = {(own[one], own[other]) for one, other in links if one in own}
        own_passes, irregular = plan(own_links, set(own.values()), top)
        passes += [in_slice(z, each) for each in own_passes]
        slices.append((set(own.values()), irregular))
    deep = 2 ** (depth - 1).bit_length() if depth > 1 and code.bit() else 1
    passes += [plan_through(slices, 2**k) for k in range(deep.bit_length() - 1)]
    energy = energies(passes, [(*divmod(y, height), x) for y, x in present])
    unit = code.raw(13)
    step = (128 + unit % 128) * 2.0 ** (unit // 128 - 39)
    model, planes = LevelModel(code), np.zeros((depth, height, *unknown.shape[1:]))
    for u in np.moveaxis(planes, -1, 0):
        for pixel, level in model.plane(slices, top, deep).items():
            u[pixel] = step * level / math.sqrt(energy[pixel])
        for each in reversed(passes):
            for site, taps, feedback in each.regular + each.fits:
                for tap, w in taps.items():
                    u[tap] -= w * feedback * u[site]
            for site, taps, _ in each.regular + each.fits:
                u[site] += sum(w * u[tap] for tap, w in taps.items())
    assert not code.rest
    return planes.reshape(unknown.shape)
