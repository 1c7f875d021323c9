"""What every call needs: argument checks, limits, threads, progress and atomic writes."""
