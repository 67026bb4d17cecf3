"""Balance one photo and say what light it was taken in: python correct_a_photo.py IN.jpg OUT.jpg"""

import sys

import realtime

if len(sys.argv) != 3:
    sys.exit(__doc__)
source, target = sys.argv[1:]
try:
    realtime.convert(source, target, "balance-global")
    result = realtime.Pipeline("balance-global").estimate(next(realtime.frames(source)))
except realtime.EvenlightError as error:
    sys.exit(str(error))
print(f"{result.temperature:.0f} K, confidence {result.confidence:.2f}")
