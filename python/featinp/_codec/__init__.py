"""The .fip codec. The streams and the decoder are the core's; the encoder's choices are here.

A `source` is cut into `tiles`. For a size or a PSNR they are coded `layered` or `pointwise`, and
the `judge` keeps the best file; for an error bound they are `bounded`. Choices minimise squared
error + price · bits, with one *price* for the whole image. `given` data are only quantised.
"""
