"""The manual's examples run, and its links lead somewhere."""

import doctest
import re
import runpy
import shlex
import sys
from pathlib import Path

import numpy as np
import pytest

import featinp as fi
from featinp._cli import main
from globes import globe
from samples import colour_photo, grey_photo

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    """All Python, and the shell's lines that call featinp, in order."""
    for language, code in re.findall(r"^```(\w+)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S):
        if language == "python":
            yield code
        elif language == "sh":
            yield from (
                shlex.split(line, comments=True)
                for line in code.splitlines()
                if line.startswith("featinp ")
            )


@pytest.mark.parametrize(
    "page", [page for page in PAGES if any(blocks(page))], ids=lambda p: p.name
)
def test_examples_in_the_manual_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    holes = np.pad(np.ones((8, 20), bool), [(28, 28), (22, 22)])
    Path("photos").mkdir()
    fi.write_image("photo.png", colour_photo(64))
    fi.write_image("damaged.png", colour_photo(64) * ~holes[..., None])
    fi.write_image("holes.png", holes)
    fi.write_image("photos/a.png", grey_photo(40))
    fi.write_image("dem.tif", np.ma.array(np.float32(9) * grey_photo(64), mask=holes))
    fi.write_image("scan.nii.gz", [grey_photo(24)] * 6, volume=True)
    fi.write_image("lesion.nii.gz", [holes[20:44, 20:44]] * 6, volume=True)
    soundings = np.random.default_rng(0).random((60, 3)) * [0.2, 0.2, 50]
    np.savetxt("soundings.csv", soundings, delimiter=",", header="lon,lat,depth", comments="")
    globe().to_netcdf("sst.nc")
    names = {"__name__": "manual"}
    for block in blocks(page):
        if isinstance(block, str):
            exec(compile(block, page.name, "exec"), names)
        else:
            assert main(block[1:]) == 0, block


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]


def test_examples_in_public_classes_run():
    """Doctest passes over these, since they give ``featinp`` as their module."""
    classes = [item for name in fi.__all__ if isinstance(item := getattr(fi, name), type)]
    runner = doctest.DocTestRunner()
    for item in classes:
        for test in doctest.DocTestFinder().find(item, module=False, globs=vars(fi)):
            runner.run(test)
    assert runner.tries > 0
    assert runner.failures == 0


def test_the_reference_names_everything_public():
    text = (ROOT / "docs" / "reference.rst").read_text("utf-8")
    assert sorted(re.findall(r"auto(?:function|class|exception):: (\w+)", text)) == sorted(
        fi.__all__
    )


@pytest.mark.parametrize(
    ("script", "expected"),
    [("own_feature", "decodes the same: True"), ("own_steps", "after exchange")],
)
def test_example_scripts_run(script, expected, capsys, monkeypatch):
    monkeypatch.setattr(sys, "argv", [script])
    runpy.run_path(str(ROOT / "examples" / f"{script}.py"), run_name="__main__")
    assert expected in capsys.readouterr().out
