"""Check what the sdist in dist/ and the repaired Linux wheel in wheelhouse/ contain."""

import subprocess
import tarfile
import tempfile
import zipfile
from fnmatch import fnmatch
from pathlib import Path

WHEEL_NEEDS = [
    "featinp/*.py",
    "featinp/py.typed",
    "featinp/_extension.pyi",
    "featinp/_extension.*.so",
    "featinp.libs/lib*omp*.so*",
    "*.dist-info/licenses/LICENSE",
    "*.dist-info/licenses/third_party/eigen/COPYING.MPL2",
    "*.dist-info/licenses/third_party/eigen/COPYING.APACHE",
]
WHEEL_MAY_HAVE = [*WHEEL_NEEDS, "*.dist-info/*"]
SDIST_MUST_NOT_HAVE = [
    *(f"{folder}/*" for folder in (".venv", ".git", "build", "dist", "wheelhouse", "demo-output")),
    *("*_cache/*", "*.pyc", "*.so", "*.a", "*.o"),
]
BUILD_READS = [Path(name) for name in ("CMakeLists.txt", "cmake", "cpp", "python", "third_party")]


def matches(name, patterns):
    return any(fnmatch(name, pattern) for pattern in patterns)


def output_of(*command):
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def check_extension(path):
    exported = output_of("nm", "--dynamic", "--defined-only", "--format=just-symbols", path).split()
    assert exported == ["PyInit__extension"], f"the extension exports {exported}"
    assert ".symtab" not in output_of("readelf", "--sections", path), "it is not stripped"


def check_wheel(path):
    with zipfile.ZipFile(path) as wheel, tempfile.TemporaryDirectory() as scratch:
        names = [name for name in wheel.namelist() if not name.endswith("/")]
        missing = [need for need in WHEEL_NEEDS if not any(fnmatch(n, need) for n in names)]
        assert not missing, f"the wheel lacks {missing}"
        stray = [name for name in names if not matches(name, WHEEL_MAY_HAVE)]
        assert not stray, f"the wheel has {stray}"
        (extension,) = (name for name in names if fnmatch(name, "featinp/_extension.*.so"))
        check_extension(wheel.extract(extension, scratch))


def check_sdist(path):
    with tarfile.open(path) as sdist:
        names = [name.partition("/")[2] for name in sdist.getnames()]
    stray = [name for name in names if matches(name, SDIST_MUST_NOT_HAVE)]
    assert not stray, f"the sdist has {stray}"
    sources = [p for folder in BUILD_READS for p in (folder, *folder.rglob("*")) if p.is_file()]
    missing = [p for p in map(str, sources) if p not in names and not p.endswith(".pyc")]
    assert not missing, f"the sdist lacks {missing}"


check_wheel(*Path("wheelhouse").glob("*.whl"))
check_sdist(*Path("dist").glob("*.tar.gz"))
