"""
DQ is the one-wire bus of Benchmarq's bq2010, bq2011, bq2011J and bq2050 gas gauges.

It rests high. Each bit is a low: a short one for 1, a long one for 0, lowest bit first. A still
longer low is a break, which starts afresh. The host sends an address, with 80h for a write; then
the host sends the value, or the chip does.

Sample at 1 MHz, since some hosts send a 1 of only 3 us. For those, set short_ones to yes.
"""

from .pd import Decoder

__all__ = ["Decoder"]
