"""The .fip codec. The format and the decoder are the core's; the encoder's search is here.

The image becomes `planes`, and each of these gets one of the `plans`. All choices minimise squared
error + price · bits, with one *price* for all planes. `search` finds good plans, `rate_control`
finds the price at which they meet the target, and the `judge` keeps the best file that does.
"""
