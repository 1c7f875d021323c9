"""The steps of `optimize`, one by one, with another selection rule and an early stop."""

import numpy as np
import skimage.data
from numpy.typing import NDArray

import featinp as fi


def largest_scores(candidates: fi.Candidates) -> NDArray[np.int64]:
    """Ranks the cells by their best score, where the paper ranks them by their error."""
    best = candidates.best_per_cell()
    best = best[best >= 0]
    return best[np.argsort(-candidates.gain.ravel()[best])]


def main() -> None:
    image = skimage.data.camera()[64:320, 128:384]
    print("the paper's rule ", fi.densify(image, 0.05).mse)
    first = fi.densify(image, 0.05, select=largest_scores)
    print("our rule         ", first.mse)
    tuned = fi.optimize_values(image, first.data)
    print("best values      ", tuned.mse)

    def stop_when_good_enough(step: fi.Step) -> None:
        if step.mse < 0.7 * tuned.mse:
            raise StopIteration

    print("after exchange   ", fi.exchange(image, tuned.data, progress=stop_when_good_enough).mse)


if __name__ == "__main__":
    main()
