"""Keep 5% of a photograph, rebuild it, and draw the result: python demo.py OUTPUT_FOLDER."""

import argparse
import sys
from pathlib import Path

from skimage.data import astronaut

import featinp as fi
from featinp import plot

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("output_folder", type=Path)
folder = parser.parse_args().output_folder
folder.mkdir(parents=True, exist_ok=True)

image = astronaut()
result = fi.optimize(image, density=0.05, progress=sys.stderr.isatty())

result.data.save(folder / "astronaut.npz")
fi.write_image(folder / "reconstruction.png", result.image, dtype=image.dtype)
plot.comparison(image, result, error=False).savefig(folder / "comparison.png")

print(f"Kept {len(result.data)} points, {result.data.density:.0%} of the pixels:")
for name, values in result.data.values.items():
    print(f"  {name:10}{len(values):6}")
print(f"MSE {result.mse:.2f}, PSNR {result.psnr:.2f} dB, {result.steps[-1].seconds:.1f} s")
print(f"See {folder / 'comparison.png'}")
