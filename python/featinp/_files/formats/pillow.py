"""What the formats that Pillow decodes have in common."""

from typing import TYPE_CHECKING

from ..._arrays import Array
from ..._pil import pil_to_array
from .format import check_claimed_size

if TYPE_CHECKING:
    from PIL import Image


def load_within_limit(image: "Image.Image") -> Array:
    """Decode an image of which only the header has been read.

    Callers open it with the format's own class, because `Image.open` applies Pillow's size
    limit, which can only be changed for the whole process.
    """
    check_claimed_size((image.height, image.width))
    image.load()
    return pil_to_array(image)
