"""Finds which of a bag's topics are cameras, and says why each other image topic is not."""

import re
import statistics
from dataclasses import dataclass
from fnmatch import fnmatchcase
from itertools import islice, pairwise

import numpy as np

from realtime.ros.bags.pictures import PICTURE_TYPES, Picture, pictures_on
from realtime.ros.bags.reading import Bag
from realtime.support.errors import ConfigError, EvenlightError, nearest_choice
from realtime.support.notices import log

_SAMPLE = 10  # pictures that tell what a topic holds, and its rate
_PATIENCE = 600  # messages, for a stream's first key frame
_ASSUMED_RATE = 30.0
_LABELS = re.compile(
    r"(^|[/_])(seg|segment(ed|ation)?|semantics?|panoptic|instances?|labels?|masks?|class(es)?)([/_]|$)"
)
_DEPTH = re.compile(
    r"[/_](depth|disparity)(_?(map|image|raw|viz|vis|colou?ri[sz]ed|registered))*(/(image|compressed)\w*)*$"
)
_MOST_CLASSES, _LEAST_PIXELS = 48, 1000
_OTHER_CAMERAS = re.compile(r"theora_image_transport/|/(Compressed|Raw)?(Image|Video)\w*$")


@dataclass(frozen=True)
class ImageTopic:
    name: str
    is_grey: bool = False
    rate: float = _ASSUMED_RATE  # frames a second
    problem: str = ""  # why it is not to be corrected


def choose_topics(bag: Bag, pattern: str | None) -> list[ImageTopic]:
    """The colour cameras that match the name or glob; failing those, the grey ones."""
    types = {each.topic: each.msgtype for each in bag.connections if bag.counts[each.topic]}
    names = sorted({each.topic for each in bag.connections if each.msgtype in PICTURE_TYPES} & types.keys())
    if not names:
        raise EvenlightError(
            f"{bag.path} holds no Image or CompressedImage message, and no H.264 or H.265 video"
        )
    matching = [name for name in names if not pattern or fnmatchcase(name.lstrip("/"), pattern.lstrip("/"))]
    if not matching:
        raise ConfigError(f"{bag.path} has no images on '{pattern}'; {nearest_choice(pattern, names)}")
    topics = [
        _surveyed(bag, name, is_named=name.lstrip("/") == (pattern or "").lstrip("/")) for name in matching
    ]
    usable = [topic for topic in topics if not topic.problem]
    if not usable:
        reasons = "; ".join(f"{topic.name}: {topic.problem}" for topic in topics)
        raise EvenlightError(f"{bag.path} has no pictures to correct; {reasons}")
    chosen = [topic for topic in usable if not topic.is_grey] or usable
    left = {
        name: f"{kind} cannot be read"
        for name, kind in types.items()
        if _OTHER_CAMERAS.search(kind) and name not in names
    }
    left |= {name: "it does not match `topic`" for name in names if name not in matching}
    left |= {topic.name: topic.problem or "it is grey" for topic in topics if topic not in chosen}
    for name, reason in sorted(left.items()):
        log.info("%s is not corrected: %s", name, reason)
    return chosen


def _has_few_colors(picture: Picture) -> bool:
    """A few flat colours, some of them bright: no lens and sensor give that."""
    if picture.stored is None or picture.stored.is_grey:
        return False
    pixels = picture.stored.pixels
    step = max(len(pixels) // 100, 1)
    sample = pixels[::step, ::step].reshape(-1, 3)
    count = len(np.unique(sample @ np.array([1, 2**16, 2**32])))
    return (
        len(sample) >= _LEAST_PIXELS
        and 2 <= count <= _MOST_CLASSES
        and np.ptp(sample, axis=1).max() > 60 * 257 ** (pixels.itemsize - 1)
    )


def _surveyed(bag: Bag, name: str, *, is_named: bool) -> ImageTopic:
    pictures, problems = [], []
    for picture in islice(pictures_on(bag, name), _PATIENCE):
        pictures += [picture] if picture.frame else []
        problems += [picture.problem] if picture.problem else []
        if len(pictures) + len(problems) == _SAMPLE:
            break
    if not pictures:
        return ImageTopic(name, problem=problems[-1] if problems else "its video has no key frame")
    holds = (
        "depth"
        if _DEPTH.search(name.lower())
        else "labels"
        if _LABELS.search(name.lower()) or all(map(_has_few_colors, pictures))
        else ""
    )
    if holds and not is_named:
        return ImageTopic(name, problem=f"it seems to hold {holds}; if not, give its whole name as `topic`")
    gaps = [
        later - earlier
        for earlier, later in pairwise(each.frame.timestamp for each in pictures if each.frame)
    ]
    is_grey = pictures[0].stored is not None and pictures[0].stored.is_grey
    return ImageTopic(name, is_grey, 1 / statistics.median(gaps) if gaps else _ASSUMED_RATE)
