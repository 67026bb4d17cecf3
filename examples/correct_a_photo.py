"""Balance one photo and say what light it was taken in: python correct_a_photo.py IN.jpg OUT.jpg"""

import sys

import numpy as np
from PIL import Image

from realtime import Pipeline

if len(sys.argv) != 3:
    sys.exit(__doc__)
source, target = sys.argv[1:]
result = Pipeline("balance-global").process(np.asarray(Image.open(source).convert("RGB")))
Image.fromarray(result.image).save(target)
print(f"{result.temperature:.0f} K, confidence {result.confidence:.2f}")
