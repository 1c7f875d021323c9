"""The figures of featinp.plot, and the demo."""

import dataclasses
import gc
import weakref
from pathlib import Path

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import featinp as fi
from commands import ended, python
from featinp import plot
from samples import FIVE, colour_photo, grey_photo, random_masks

GREY, COLOUR = grey_photo(32), colour_photo(32)
RESULT = fi.densify(COLOUR, 0.1, iterations=4)


def rendered(figure):
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return np.asarray(canvas.buffer_rgba())[..., :3]


def raster(ax):
    return ax.images[0].get_array()


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def shown_original(image, **options):
    data = fi.densify(image, 0.1, iterations=2, **options)
    return raster(plot.comparison(image, data).axes[0])


def test_comparison():
    original, masks, rebuilt, error = plot.comparison(COLOUR, RESULT).axes
    np.testing.assert_array_equal(raster(original), COLOUR)
    np.testing.assert_array_equal(raster(rebuilt), RESULT.image.clip(0, 255).round())
    np.testing.assert_allclose(raster(error) ** 2, ((RESULT.image - COLOUR) ** 2).mean(axis=2))
    assert f"{RESULT.psnr:.2f} dB" in rebuilt.get_title()
    assert legend(masks) == [f"{name} ({len(RESULT.data.values[name])})" for name in FIVE]
    assert len(plot.comparison(COLOUR, RESULT.data, error=False).axes) == 3


@pytest.mark.parametrize(
    ("image", "options"),
    [
        (COLOUR.astype(np.uint16) * 257, {}),
        (COLOUR / 255, {}),
        (np.dstack([COLOUR, np.full_like(GREY, 255)]), {}),
        (COLOUR.transpose(2, 0, 1), {"channel_axis": 0}),
    ],
)
def test_the_same_picture_looks_the_same(image, options):
    np.testing.assert_array_equal(shown_original(image, **options), COLOUR)


@pytest.mark.parametrize(
    "image",
    [GREY.astype(np.uint16), GREY * 1e-12, GREY - 100.0, np.dstack([GREY - 100.0] * 2), GREY > 99],
)
@pytest.mark.filterwarnings("ignore:the PSNR goes by")
def test_dark_and_signed_images_are_stretched(image):
    shown = shown_original(image)
    assert (shown.min(), shown.max()) == (0, 255)
    assert np.mean(shown == 0) == np.mean(image == image.min())


def test_transparency_shows_a_chequerboard():
    assert len(np.unique(shown_original(np.dstack([GREY, np.zeros_like(GREY)])))) == 2


@pytest.mark.parametrize("shape", [(1, 1), (1, 300), (30, 12, 2), (5, 9, 7)])
def test_any_shape_is_drawn_inside_the_figure(shape):
    image = np.random.default_rng(0).random(shape)
    result = fi.densify(image, count=1)
    for figure in (plot.comparison(image, result), plot.voronoi_cells(result)):
        pixels = rendered(figure)
        assert pixels.min() < 255
        assert all((edge == 255).all() for edge in (pixels[[0, -1]], pixels[:, [0, -1]]))


def test_masks_are_where_the_points_are():
    panels = plot.masks(RESULT, separate=True).axes
    for ax, mask in zip(panels, RESULT.data.masks.values(), strict=True):
        np.testing.assert_array_equal(raster(ax)[..., 0] == 0, mask)
    together = raster(plot.masks(RESULT).axes[0])
    anywhere = np.any(list(RESULT.data.masks.values()), axis=0)
    np.testing.assert_array_equal((together < 255).any(axis=2), anywhere)


def test_single_points_of_a_large_image_stay_visible():
    shape = (3000, 4400)
    mask = np.zeros(shape, dtype=bool)
    mask[101::700, 203::900] = True
    figure = plot.masks(fi.SparseImage(shape, {"value": mask}, {"value": np.zeros(mask.sum())}))
    pixels = rendered(figure)[::-1]
    for x, y in figure.axes[0].transData.transform(np.argwhere(mask)[:, ::-1]).astype(int):
        assert pixels[y - 2 : y + 3, x - 2 : x + 3].min() < 100


def test_a_large_image_is_averaged():
    image = np.tile(np.uint8([0, 200]), (3, 1000))
    assert (shown_original(image) == 100).all()


def test_names_stay_text_and_many_are_summed_up():
    names = ["_hidden", r"$\broken{$", *(f"f{n}" for n in range(12))]
    masks = random_masks(GREY.shape, names=names)
    data = fi.sample(GREY, {fi.Stencil([[1]], name): mask for name, mask in masks.items()})
    together, separate = plot.masks(data), plot.masks(data, separate=True)
    assert [label.split()[0] for label in legend(together.axes[0])[:2]] == names[:2]
    assert legend(together.axes[0])[-1] == "and 3 more"
    assert [ax.get_title().split()[0] for ax in separate.axes] == names
    assert rendered(together).any()
    assert rendered(separate).any()


def test_voronoi_cells_show_their_areas():
    data = fi.sample(np.zeros((2, 6)), {"value": [[1, 0, 0, 1, 0, 0], [0] * 6]})
    shown = raster(plot.voronoi_cells(data).axes[0])
    assert (shown[0, 0], shown[-1, -1]) == (4, 8)
    assert np.ma.is_masked(shown)


@pytest.mark.parametrize(("against", "times"), [("step", [1, 3, 4, 5]), ("seconds", [0, 2, 3, 4])])
def test_history(against, times):
    stages = ["densify", "densify", "values", "exchange", "decode"]
    errors = [9, np.nan, 4, 2, 0]
    steps = [fi.Step(stages[n], 1, None, 5, errors[n], n) for n in range(5)]
    (ax,) = plot.history(dataclasses.replace(RESULT, steps=steps), against=against).axes
    drawn = np.concatenate([line.get_xydata() for line in ax.lines])
    assert drawn.T.tolist() == [times, [9, 4, 2, 0]]
    assert legend(ax) == stages[1:]
    assert (ax.get_yscale(), plot.history(RESULT).axes[0].get_yscale()) == ("linear", "log")


def test_drawing_into_given_axes():
    figure = Figure()
    panels = figure.subfigures(1, 2)[0].subplots(4)
    assert plot.masks(RESULT, ax=panels[0]) is figure
    assert plot.error_map(COLOUR, RESULT, ax=panels[1]) is figure
    assert plot.voronoi_cells(RESULT, ax=panels[2]) is figure
    assert plot.history(RESULT, ax=panels[3]) is figure
    assert all(ax.has_data() for ax in panels)


def test_figures_show_in_a_notebook_and_do_not_leak():
    figure = plot.masks(RESULT)
    assert figure._repr_png_().startswith(b"\x89PNG")
    alive = weakref.ref(figure)
    del figure
    gc.collect()
    assert alive() is None


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: plot.comparison(GREY, RESULT), "image has shape"),
        (lambda: plot.masks(GREY), "Result or a SparseImage"),
        (lambda: plot.masks(RESULT, ax=Figure()), "one matplotlib Axes"),
        (lambda: plot.masks(RESULT, separate=True, ax=Figure().subplots()), "several panels"),
        (lambda: plot.history(RESULT.data), "must be the Result"),
        (lambda: plot.history(RESULT, against="days"), "'step', 'seconds'"),
    ],
)
def test_bad_arguments(call, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        call()


def test_demo(tmp_path):
    with python(Path(__file__).parents[2] / "examples/demo.py", tmp_path / "new") as process:
        run = ended(process)
    assert run.status == 0
    assert "PSNR" in run.out
    assert fi.read_image(tmp_path / "new/comparison.png").shape[1] > 3 * 512


def ball():
    z, y, x = np.indices((8, 20, 30))
    return np.uint8(255 * np.exp(-((3 * z - 10) ** 2 + (y - 9) ** 2 + (x - 17) ** 2) / 80))


def middle_slices(volume):
    return volume[4], volume[:, :, 15].T, volume[:, 10]


def test_a_volume_is_three_orthogonal_slices_with_their_points():
    result = fi.densify(ball(), 0.1, iterations=3, volume=True)
    original, masks, _, error = plot.comparison(ball(), result).axes
    points = np.any(list(result.data.masks.values()), axis=0)
    for ax, volume, shown in [
        (original, ball(), lambda picture: picture[..., 0]),
        (masks, points, lambda picture: picture.min(axis=2) < 255),
        (error, abs(result.image - ball()), lambda picture: picture),
    ]:
        for picture, expected in zip(ax.images, middle_slices(volume), strict=True):
            np.testing.assert_allclose(shown(picture.get_array()), expected)
        assert [text.get_text() for text in ax.texts] == ["z = 4", "x = 15", "y = 10"]
    cells = plot.voronoi_cells(result).axes[0]
    assert [len(line.get_xdata()) for line in cells.lines] == [*map(np.sum, middle_slices(points))]


def test_labels_cover_neither_slices_nor_titles():
    data = fi.densify(ball()[3:5], 0.1, iterations=2, volume=True)
    rendered(figure := plot.comparison(ball()[3:5], data))
    labels = [text.get_window_extent() for ax in figure.axes for text in ax.texts]
    others = [each.get_window_extent() for ax in figure.axes for each in (*ax.images, ax.title)]
    assert len(labels) == 12
    assert not any(label.overlaps(other) for label in labels for other in others)


def test_unknown_samples_have_a_colour_of_their_own():
    field = GREY / 255
    field[:4], field[8:12, 8:20] = 0, np.nan
    original, *_, error = plot.comparison(field, fi.densify(field, 0.1, iterations=2)).axes
    for colours in (raster(original), error.images[0].to_rgba(raster(error), bytes=True)):
        is_cyan = (colours[..., :3] == (0, 204, 204)).all(axis=2)
        np.testing.assert_array_equal(is_cyan, np.isnan(field))


@pytest.mark.parametrize(
    ("image", "spacing", "sides"),
    [(ball(), (3, 1, 0.5), [(20, 15), (20, 24), (24, 15)]), (ball()[4], (2, 1), [(40, 30)])],
)
def test_slices_are_to_scale_and_apart(image, spacing, sides):
    data = fi.densify(image, 0.1, iterations=2, volume=image.ndim == 3, spacing=spacing)
    rendered(figure := plot.error_map(image, data))
    boxes = [picture.get_window_extent() for picture in figure.axes[0].images]
    found = np.abs([(box.height, box.width) for box in boxes])
    np.testing.assert_allclose(found / found[0, 0], np.divide(sides, sides[0][0]))
    assert not any(boxes[0].overlaps(box) for box in boxes[1:])
