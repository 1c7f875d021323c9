"""The commands, on one image each."""

from pathlib import Path

import numpy as np
import pytest
import tifffile
from PIL import Image, ImageCms

import featinp as fi
from commands import featinp, figures, posix_only, refusal, strict_json
from featinp._batch import jobs
from featinp._cli import inpaint, reconstruct
from featinp._files.read import read_raster
from samples import FIVE, colour_photo, grey_photo

PHOTO, GREY = colour_photo(40), grey_photo(40)
HOLES = np.zeros((40, 40), dtype=bool)
HOLES[10:20, 12:18] = True
OPTIMIZE = "optimize photo.png -o out.npz"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    fi.write_image("photo.png", PHOTO)
    fi.write_image("holes.png", HOLES)
    fi.densify(PHOTO, 0.1, iterations=3).data.save("saved.npz")


@pytest.fixture
def no_long_work(monkeypatch):
    def fail(*_, **__):
        pytest.fail("the long work began")

    monkeypatch.setattr(jobs, "optimize", fail)
    monkeypatch.setattr(reconstruct, "solve", fail)
    monkeypatch.setattr(inpaint.Holes, "fill", fail)


def test_round_trip_is_that_of_the_library():
    expected = fi.optimize(PHOTO, 0.05)
    record = figures(OPTIMIZE)
    assert fi.load("out.npz") == expected.data
    assert record.pop("seconds") > 0
    assert record == {
        "input": "photo.png",
        "output": "out.npz",
        "status": "converged",
        "points": 80,
        "density": 0.05,
        "features": {name: len(values) for name, values in expected.data.values.items()},
        "mse": expected.mse,
        "psnr": expected.psnr,
    }
    assert figures("reconstruct out.npz -o out.png")["status"] == "converged"
    np.testing.assert_array_equal(fi.read_image("out.png"), expected.image.clip(0, 255).round())


def test_info_on_points():
    Path("old.fip").write_bytes(
        (Path(__file__).parents[1] / "data" / "version1-eed.fip").read_bytes()
    )
    info = figures("info old.fip")
    assert sum(plane["points"] for plane in info["planes"]) == info["points"] > 0


def test_encode_takes_fields_and_sparse_data():
    field = np.where(PHOTO[..., 0] > 200, -9, PHOTO[..., 1] / 7).astype(np.float32)
    np.save("field.npy", field)
    figures("encode field.npy -o field.fip --max-error 0.25 --nodata -9")
    figures("decode field.fip -o back.tif")
    assert 0 < abs(np.asarray(fi.read_image("back.tif", masked=True)) - field).max() <= 0.25
    data = fi.densify(PHOTO, 0.05).data
    data.save("sparse.npz")
    assert figures("encode sparse.npz -o sparse.fip --psnr 50")["psnr"] >= 50
    figures("decode sparse.fip -o back.png")
    assert np.mean((fi.read_image("back.png") - fi.reconstruct(data).clip(0, 255)) ** 2) < 1


@pytest.mark.parametrize("target", ["--max-error 2 --effort fast", "--psnr 45", "--ratio 2"])
def test_a_stack_is_coded_as_a_volume_and_comes_back_with_its_axes(target):
    stack = np.stack([np.roll(PHOTO[:20, :24], shift, 1) for shift in range(6)])
    pages = np.moveaxis(stack, -1, 1).reshape(2, 3, 3, 20, 24)
    described = {"axes": "TZCYX", "spacing": 2.5, "unit": "um"}
    tifffile.imwrite("stack.tif", pages, imagej=True, metadata=described, resolution=(2, 2))
    encoded = figures(f"encode stack.tif -o stack.fip --volume {target}")
    info = figures("info stack.fip")
    assert (info["version"], info["shape"], info["channel_axis"]) == (4, [6, 20, 24, 3], 3)
    figures("decode stack.fip -o back.tif")
    back = tifffile.imread("back.tif")
    assert abs(back.astype(int) - pages).max() == encoded["max_error"] < 9
    for key in "volumes", "spacing":
        assert figures("info back.tif")[key] == figures("info stack.tif")[key]
    assert "holds no volume" in refusal("decode stack.fip -o back.png")


def test_a_volume_in_an_array_keeps_its_channel_axis():
    np.save("flow.npy", flow := np.float32(np.indices((5, 6, 7))))
    figures("encode flow.npy -o flow.fip --volume --channel-axis 0 --max-error 0")
    figures("decode flow.fip -o back.npy")
    np.testing.assert_array_equal(np.load("back.npy"), flow, strict=True)


def test_encode_info_and_decode():
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    fi.write_image("tagged.png", PHOTO, icc_profile=profile)
    encoded = figures("encode tagged.png -o photo.fip --ratio 6:1 --effort fast")
    blob = Path("photo.fip").read_bytes()
    assert blob == fi.encode(PHOTO, ratio=6, effort="fast", icc_profile=profile)
    error = fi.decode(blob) - PHOTO.astype(float)
    assert encoded["mse"] == pytest.approx(np.mean(error**2))
    assert encoded["max_error"] == np.abs(error).max()
    info = figures("info photo.fip")
    assert (info["format"], info["bytes"], info["shape"]) == ("fip", len(blob), [40, 40, 3])
    assert (info["version"], info["tiles"]) == (2, {"layers": 1})
    figures("decode photo.fip -o out.png")
    np.testing.assert_array_equal(fi.read_image("out.png"), fi.decode(blob))
    assert read_raster("out.png").profile == profile
    assert "profile" in refusal("encode tagged.png -o small.fip --size 100")
    assert figures("encode tagged.png -o small.fip --size 100 --no-profile")["bytes"] <= 100


@pytest.mark.parametrize("command", ["info cut.fip", "decode cut.fip -o out.png"])
def test_a_truncated_fip_file_is_named(command):
    Path("cut.fip").write_bytes(fi.encode(GREY, size=100, effort="fast")[:-20])
    assert "'cut.fip': the file is truncated" in refusal(command)


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("--density 0.7%", {"density": 0.007}),
        ("--density 0.1 --effort good", {"density": 0.1, "effort": "good"}),
        ("--count 33 --iterations 2", {"count": 33, "iterations": 2}),
        ("--psnr 22", {"psnr": 22}),
        ("--start random --seed 7", {"density": 0.05, "start": "random", "seed": 7}),
        ("--data-range 100 --threads 2", {"density": 0.05, "data_range": 100}),
        ("--features value,dx dy", {"density": 0.05, "features": FIVE[:3]}),
        ("--features paper", {"density": 0.05, "features": FIVE}),
    ],
)
def test_flags_reach_the_library(flags, options):
    figures(f"{OPTIMIZE} {flags}")
    assert fi.load("out.npz") == fi.optimize(PHOTO, **options).data


def test_start_from_a_file_needs_no_target():
    assert figures(f"{OPTIMIZE} --start saved.npz")["points"] == len(fi.load("saved.npz"))


@pytest.mark.parametrize(
    ("text", "operator"),
    [
        ("biharmonic", fi.Polyharmonic(2)),
        ("polyharmonic:1.5", fi.Polyharmonic(1.5)),
        ("eed", fi.EED()),
        ("eed:contrast=2,sigma=0.5", fi.EED(2, 0.5)),
        ("eed:3,gamma=0", fi.EED(3, gamma=0)),
    ],
)
def test_operators(text, operator):
    figures(f"inpaint photo.png holes.png -o out.png --operator {text}")
    expected = fi.inpaint(PHOTO, HOLES, operator=operator).clip(0, 255).round()
    np.testing.assert_array_equal(fi.read_image("out.png"), expected)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("", "COMMAND"),
        ("optimise", "invalid choice"),
        ("optimize photo.png", "--output"),
        (f"{OPTIMIZE} --dens 5%", "unrecognized"),
        (f"{OPTIMIZE} --density 5", "write 5% or 0.05"),
        (f"{OPTIMIZE} --density nan%", "as in 5% or 0.05"),
        (f"{OPTIMIZE} --density 101%", "at most 100%"),
        (f"{OPTIMIZE} --density 5% --count 3", "not allowed with"),
        (f"{OPTIMIZE} --threads 0", "from 1 up"),
        (f"{OPTIMIZE} --features value,dw", "unknown feature 'dw'"),
        (f"{OPTIMIZE} --operator heat", "unknown operator 'heat'"),
        (f"{OPTIMIZE} --operator biharmonic:3", "no parameters"),
        (f"{OPTIMIZE} --operator eed:colour=1", "contrast, sigma"),
        (f"{OPTIMIZE} --operator eed:sigma=wide", "sigma must be a number"),
        (f"{OPTIMIZE} --operator polyharmonic:9", "alpha"),
        (f"{OPTIMIZE} --start grid", "halftone, random or a .npz file"),
        (f"{OPTIMIZE} --jobs 2", "must be a folder"),
        ("optimize photo.png -o out.png", "must end in .npz"),
        ("optimize photo.png -o out/ --plot sheet.png", "--plot draws one image"),
    ],
)
def test_usage_errors(command, cause):
    assert cause in refusal(command)
    assert featinp(command).status == 2


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("optimize absent.png -o out.npz", "absent.png: No such file"),
        ("optimize saved.npz -o out.npz", "not an image"),
        ("optimize photo.png -o nowhere/out.npz", "does not exist"),
        ("optimize photo.png -o saved.npz --start saved.npz", "also an input"),
        (f"{OPTIMIZE} --plot photo.png", "also an input"),
        (f"{OPTIMIZE} --plot sheet.doc", "use one of .png"),
        (f"{OPTIMIZE} --plot nowhere/sheet.png", "does not exist"),
        ("reconstruct photo.png -o out.png", "not a readable featinp"),
        ("reconstruct saved.npz -o out.gif", "no supported image format"),
        ("reconstruct saved.npz -o out.pgm", "cannot hold colour"),
        ("reconstruct saved.npz -o .", "is a folder"),
        ("reconstruct saved.npz -o out.png --plot ./out.png", "are both"),
        ("inpaint photo.png holes.png -o ./photo.png", "also an input"),
        ("inpaint photo.png holes.png -o holes.png", "also an input"),
        ("inpaint photo.png photo.png -o out.png", "ambiguous"),
    ],
)
def test_mistakes_are_found_before_the_work(command, cause, no_long_work):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert cause in refusal(command)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@posix_only
def test_a_link_to_the_input_is_refused():
    Path("link.png").symlink_to("photo.png")
    assert "also an input" in refusal("inpaint photo.png holes.png -o link.png")


def test_running_out_of_memory(monkeypatch):
    monkeypatch.setattr(reconstruct, "solve", lambda *_, **__: np.empty(2**59))
    assert "out of memory" in refusal("reconstruct saved.npz -o out.png")


@pytest.mark.parametrize(
    ("image", "output", "expected"),
    [
        (GREY, "png", GREY),
        (GREY.astype(np.uint16), "png", GREY.astype(np.uint16)),
        (PHOTO.astype(np.uint16) * 257, "tif", PHOTO.astype(np.uint16) * 257),
        (np.float32(GREY / 255), "tif", np.float32(GREY / 255)),
        (GREY / 255, "png", GREY),
        (GREY * 1.0, "png", GREY),
        (np.where(GREY > 99, 1.02, GREY / 255), "png", np.where(GREY > 99, 255, GREY)),
        (GREY.astype(np.int16) - 100, "tif", GREY.astype(np.int16) - 100),
        (GREY.astype(np.int32) * 9, "png", GREY.astype(np.uint16) * 9),
        (GREY > 99, "npy", GREY > 99),
        (GREY > 99, "png", np.uint8(255) * (GREY > 99)),
    ],
)
def test_output_has_the_depth_of_the_input(image, output, expected):
    np.save("in.npy", image)
    fi.sample(image, {"value": ~HOLES}).save("in.npz")
    for command in ("reconstruct in.npz", "inpaint in.npy holes.png"):
        figures(f"{command} -o out.{output}")
        written = fi.read_image(f"out.{output}")
        assert written.dtype == expected.dtype
        np.testing.assert_allclose(written[~HOLES], expected[~HOLES], atol=1e-6)


def test_a_data_range_does_not_rescale_integers():
    image = GREY.astype(np.uint16) * 16
    fi.sample(image, {"value": ~HOLES}, data_range=4095).save("in.npz")
    figures("reconstruct in.npz -o out.png")
    np.testing.assert_array_equal(fi.read_image("out.png")[~HOLES], image[~HOLES])


@pytest.mark.parametrize(
    ("image", "output", "cause"),
    [
        (GREY.astype(np.uint16), "jpg", "holds 8 bits"),
        (GREY - 300.0, "png", "use .tif or .npy"),
        (GREY + 1000.0, "png", "use .tif or .npy"),
        (GREY, "pbm", "no greys"),
    ],
)
def test_a_format_that_would_spoil_the_image_is_refused(image, output, cause, no_long_work):
    np.save("in.npy", image)
    fi.sample(image, {"value": ~HOLES}).save("in.npz")
    assert cause in refusal(f"reconstruct in.npz -o out.{output}")
    assert cause in refusal(f"inpaint in.npy holes.png -o out.{output}")


def test_clipping_that_shows_only_in_the_result_is_not_silent():
    fi.sample(GREY.astype(np.int16) * 8 - 1000, {"value": ~HOLES}).save("in.npz")
    status, _, errors = featinp("reconstruct in.npz -o out.png")
    assert status == 0
    assert "were clipped" in errors


def test_channels_go_last_in_image_files():
    fi.sample(PHOTO.transpose(2, 0, 1), {"value": ~HOLES}, channel_axis=0).save("in.npz")
    for output, shape in [("out.png", (40, 40, 3)), ("out.npy", (3, 40, 40))]:
        figures(f"reconstruct in.npz -o {output}")
        assert fi.read_image(output).shape == shape


def test_colour_profile_survives():
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    fi.write_image("photo.png", PHOTO, icc_profile=profile)
    figures(OPTIMIZE)
    for command in ("reconstruct out.npz", "inpaint photo.png holes.png"):
        figures(f"{command} -o out.png")
        assert read_raster("out.png").profile == profile


def test_nan_is_filled_only_under_the_mask():
    image = np.where(HOLES, np.nan, GREY / 255)
    fi.write_image("in.tif", image)
    assert figures("inpaint in.tif holes.png -o out.tif --plot sheet.png")["missing"] == 60
    np.testing.assert_array_equal(fi.read_image("out.tif"), fi.inpaint(image, HOLES))
    image[0, 0] = np.nan
    fi.write_image("in.tif", image)
    figures("inpaint in.tif holes.png -o out.tif")
    assert np.argwhere(np.isnan(fi.read_image("out.tif"))).tolist() == [[0, 0]]


def test_infinite_psnr_is_null():
    fi.write_image("photo.png", np.zeros((8, 8), np.uint8))
    record = figures(OPTIMIZE)
    assert (record["mse"], record["psnr"]) == (0, None)
    assert "exact" in featinp(OPTIMIZE).out


@pytest.mark.parametrize("command", ["reconstruct saved.npz", "inpaint photo.png holes.png"])
def test_not_converging_is_a_warning_and_a_status(command):
    run = featinp(f"{command} -o out.png --tolerance 1e-300 --json")
    (record,), (warning,) = strict_json(run.out), run.err.splitlines()
    assert run.status == 0
    assert record["status"] == "stalled"
    assert warning.startswith("featinp: warning: the reconstruction did not converge")


def test_solver_flags_reach_the_library():
    data = fi.sample(GREY / 255, {"value": ~HOLES})
    data.save("in.npz")
    figures("reconstruct in.npz -o out.npy --solver minres --tolerance 1e-3 --threads 2")
    expected = fi.reconstruct(data, solver="minres", tolerance=1e-3)
    np.testing.assert_array_equal(np.load("out.npy"), expected)


def test_info():
    fi.sample(PHOTO, {"value": HOLES, "dx": ~HOLES}, operator=fi.Polyharmonic(1.5)).save("in.npz")
    assert figures("info in.npz") == {
        "input": "in.npz",
        "format": "npz",
        "bytes": Path("in.npz").stat().st_size,
        "shape": [40, 40, 3],
        "channel_axis": 2,
        "dtype": "uint8",
        "data_range": 255,
        "has_icc_profile": False,
        "operator": {"kind": "polyharmonic", "alpha": 1.5},
        "points": 1600,
        "density": 1,
        "features": {"value": 60, "dx": 1540},
    }
    assert "polyharmonic:alpha=1.5" in featinp("info in.npz").out


def test_an_automatic_operator_is_reported():
    chosen = figures(f"{OPTIMIZE} --operator auto")["operator"]
    assert chosen == figures("info out.npz")["operator"]
    assert fi.load("out.npz") == fi.optimize(PHOTO, 0.05, operator="auto").data
    assert f", {chosen['kind']}" in featinp("optimize photo.png -o folder/ --operator auto").out
    assert Path("folder/photo.npz").exists()


def test_a_users_operator_is_described_but_not_run():
    class Drift:
        def matrix(self, shape):
            raise NotImplementedError

    fi.sample(PHOTO, {"value": HOLES}, operator=Drift()).save("in.npz")
    assert figures("info in.npz")["operator"] == {"kind": "user", "name": "Drift"}
    assert "Drift" in featinp("info in.npz").out
    for command in ("reconstruct in.npz -o out.png", f"{OPTIMIZE} --start in.npz"):
        assert "named 'Drift', which the command line cannot supply" in refusal(command)


@pytest.mark.parametrize(
    "command",
    [OPTIMIZE, "reconstruct saved.npz -o out.png", "inpaint photo.png holes.png -o a.png"],
)
def test_plot(command):
    run = featinp(f"{command} --plot sheet.PNG")
    assert (run.status, run.err, run.out.count("\n")) == (0, "", 1)
    with Image.open("sheet.PNG") as sheet:
        assert sheet.format == "PNG"
        assert sheet.width > sheet.height > 400


@pytest.mark.parametrize("command", ["", "optimize", "reconstruct", "inpaint", "info"])
def test_help(command):
    run = featinp(command, "--help")
    assert (run.status, run.err) == (0, "")
    assert run.out.startswith(f"usage: featinp {command}")
    assert run.out.isascii()


def test_version(monkeypatch):
    monkeypatch.setattr("importlib.metadata.version", {"featinp": "1.2.3"}.get)
    assert featinp("--version") == (0, "featinp 1.2.3\n", "")
