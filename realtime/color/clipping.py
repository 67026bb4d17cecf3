"""Every level at which a channel counts as clipped. Shaders get these through `#include "constants"`."""

# In stored values, from 0 to 1. Codecs blur the clipping point, so three of them are ramps.
WHITE_STARTS, WHITE_ENDS = 0.92, 0.985  # a gain holds a channel up more and more, to keep highlights white
SHOULDER_STARTS, SHOULDER_ENDS = 219 / 255, 251 / 255  # `Polynomial` moves colour to grey, but not past it
TRUST_FADES = 0.94  # the invariant trusts a channel less and less from here to 1
BURNT_OUT = 0.99  # a click on such a spot is refused

# In linear light, from 0 to 1. From here on, a pixel is left out of an estimate.
CLIPPED_FOR_RATIOS = 0.93  # log chromaticity, which magnifies the least error
CLIPPED = 0.97
CLIPPED_FOR_HIGHLIGHTS = 0.985  # the brightest pixels are all that this method has
