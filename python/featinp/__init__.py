"""Feature-based image inpainting."""
