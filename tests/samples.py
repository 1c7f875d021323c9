"""Inputs that several tests use."""

import functools

import numpy as np
import scipy.ndimage
import skimage.data

FIVE = ("value", "dx", "dy", "binomial3", "binomial5")


def smooth_image(shape, seed=0):
    noise = np.random.default_rng(seed).random(shape)
    image = scipy.ndimage.gaussian_filter(noise, (1.5, 1.5, 0)[: len(shape)])
    return 255 * (image - image.min()) / (np.ptp(image) or 1)


def smooth_volume(shape, seed=0):
    """(D, H, W), and perhaps channels."""
    noise = np.random.default_rng(seed).random(shape)
    volume = scipy.ndimage.gaussian_filter(noise, (1.5, 1.5, 1.5, 0)[: len(shape)])
    return 255 * (volume - volume.min()) / (np.ptp(volume) or 1)


def random_masks(shape, density=0.05, names=FIVE, seed=0):
    """The first mask is never empty."""
    rng = np.random.default_rng(seed)
    masks = {name: rng.random(shape[:2]) < density for name in names}
    masks[names[0]].flat[rng.integers(shape[0] * shape[1])] = True
    return masks


@functools.cache
def _photograph(name):
    return getattr(skimage.data, name)()


def grey_photo(size=96):
    return _photograph("camera")[80 : 80 + size, 180 : 180 + size].copy()


def colour_photo(size=96):
    return _photograph("astronaut")[60 : 60 + size, 170 : 170 + size].copy()


def checkerboard():
    tiles = np.arange(64) // 8
    return (255 * ((tiles[:, None] + tiles) % 2)).astype(np.uint8)


def mse(first, second):
    return np.mean((np.asarray(first, float) - second) ** 2)


class Variance:
    """A user's nonlinear feature."""

    name = "variance"
    window = (3, 3)

    def value(self, patches):
        return patches.var(axis=(1, 2))

    def gradient(self, patches):
        return 2 * (patches - patches.mean(axis=(1, 2), keepdims=True)) / 9
