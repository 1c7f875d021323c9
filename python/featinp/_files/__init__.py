"""Image files, masks from files, and .npz files."""
