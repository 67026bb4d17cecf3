"""The suites of benchmarks/score.py for colour. Figures are degrees, unless a suite says otherwise."""

import csv
import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

import av
import cv2
import numpy as np

from benchmarks.scoring import Factory, Figures, angle, decode, encode, lab, read, within
from benchmarks.splits import scored_files

WAVELENGTHS_NM = np.array([610.0, 540.0, 450.0])


def lamp(kelvin: float) -> np.ndarray:
    """The cast of a black body, relative to 6500 K, with its largest channel 1."""
    color = np.exp(-1.4388e7 / WAVELENGTHS_NM * (1 / kelvin - 1 / 6500))
    return color / color.max()


def removed_light(before: np.ndarray, after: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The light divided out of each linear pixel, and where that can be read reliably."""
    readable = (before.min(-1) > 0.01) & (after.max(-1) < 0.995)
    if not readable.any():
        readable = before.max(-1) > 0
    return before / np.maximum(after, 1e-4), readable


def exposed(image: np.ndarray) -> np.ndarray:
    return np.float32(image / np.percentile(image.max(-1), 99) * 0.7).clip(0, 1)


def thumbnails(data: Path) -> Iterator[tuple[str, np.ndarray, np.ndarray]]:
    for path in sorted(data.glob("one_light/*/data.npz")):
        archive = np.load(path)
        yield path.parent.name, archive["images"], archive["gt"]


def one_light(make: Factory, data: Path) -> Figures:
    """Mean angle, in degrees, between the light removed from a raw photo and the measured one."""
    for name, images, lights in thumbnails(data):
        errors = []
        for image, truth in zip(map(exposed, images), lights, strict=True):
            light, readable = removed_light(image, make("balance-global", "linear")(image, 0.0))
            errors.append(angle(np.median(light[readable], axis=0), truth))
        yield name, np.mean(errors)


def two_lights(make: Factory, data: Path) -> Figures:
    """The same angle pixel by pixel, in real scenes lit by two lights."""
    for part in sorted(path.parent for path in data.glob("two_lights/*/img")):
        errors = []
        for path in sorted(part.glob("img/*.png")):
            image, truth = exposed(read(path)), read(part / "groundtruth" / path.name)
            light, readable = removed_light(image, make("balance", "linear")(image, 0.0))
            known = readable & truth.any(-1) & read(part / "masks" / path.name).any(-1)
            errors.append(angle(light, truth)[known].mean())
        yield part.name, np.mean(errors)


def means(figures: Iterable[tuple[str, float]]) -> Figures:
    gathered = defaultdict(list)
    for name, value in figures:
        gathered[name].append(value)
    return ((name, np.mean(values)) for name, values in gathered.items())


def table(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text().splitlines()))


def measured_photos(data: Path, name: str) -> Iterator[tuple[np.ndarray, list[float]]]:
    for row in table(data / "photos" / name / "gt.csv"):
        yield exposed(read(data / "photos" / name / row["file"])), [float(row[key]) for key in "rgb"]


def other_cameras(make: Factory, data: Path) -> Figures:
    """As `one_light`, on cameras and kinds of scene that no weights were fitted on."""

    def error(image: np.ndarray, truth: list[float]) -> float:
        light, readable = removed_light(image, make("balance-global", "linear")(image, 0.0))
        return angle(np.median(light[readable], axis=0), truth)

    for name in ("sfu_lab", "intel_tau"):
        yield name, np.mean([error(*each) for each in measured_photos(data, name)])


def balanced(make: Factory, *frames: np.ndarray, rate: float = 15) -> np.ndarray:
    """The last of the frames, from a balancer that has seen no others."""
    step = make("balance", "srgb")
    for index, frame in enumerate(frames):
        result = step(frame, index / rate)
    return result


def degrees_apart(picture: np.ndarray, truth: np.ndarray) -> float:
    """Between stored values, as is the custom for rendered pictures. Black is left out."""
    return angle(picture + 1e-3, truth + 1e-3)[truth.max(-1) > 10].mean()


def under(light: np.ndarray, picture: np.ndarray) -> np.ndarray:
    return encode(decode(picture) * light)


def miscast_photos(data: Path) -> Iterator[tuple[str, np.ndarray, np.ndarray]]:
    """Each with its kind, and the same scene as it should have been rendered."""
    for path in sorted(data.glob("wrong_balance/*/wrong/*")):
        folder, picture = path.parents[1], within(640, read(path))
        truth = read(next(folder.glob(f"right/{path.stem.partition('__')[0]}.*")))
        yield folder.name, picture, cv2.resize(truth, picture.shape[1::-1], interpolation=cv2.INTER_AREA)


def wrong_balance(make: Factory, data: Path) -> Figures:
    """What is left of a camera's wrong setting. The tint of what should be white is in CIELAB."""

    def figures(kind: str, picture: np.ndarray, truth: np.ndarray) -> Figures:
        result = balanced(make, picture)
        yield kind, degrees_apart(result, truth)
        is_white = (truth.min(-1) > 215) & (truth.max(-1) - truth.min(-1) < 12)
        if is_white.mean() > 0.01:
            yield "tint_of_whites", np.hypot(*(lab(result) - lab(truth))[is_white].T[1:]).mean()

    return means(figure for each in miscast_photos(data) for figure in figures(*each))


def charts(make: Factory, data: Path) -> Figures:
    """The cast left on two grey patches of a chart, in JPEGs as cameras wrote them."""

    def cast(row: dict[str, str]) -> float:
        result, patches = decode(balanced(make, within(512, read(data / f"charts/{row['name']}.jpg")))), []
        for patch in "12":
            y, x = (
                round(float(row[axis + patch]) * size) for axis, size in zip("yx", result.shape, strict=False)
            )
            patches.append(result[y - 4 : y + 5, x - 4 : x + 5])
        return angle(np.mean(patches, axis=(0, 1, 2)), (1, 1, 1))

    yield "cast_left", np.mean([cast(row) for row in table(data / "charts/grey_patches.csv")])


def everyday(data: Path, kind: str = "ordinary") -> list[np.ndarray]:
    return [within(384, read(path)) for path in scored_files(data, f"everyday/{kind}/*")]


def harm(make: Factory, data: Path) -> Figures:
    """The change to photos that needed none, and the percentage of them changed by over 3 degrees."""
    kinds = "ordinary", "mood", "faces"
    changes = [
        (kind, degrees_apart(balanced(make, each), each)) for kind in kinds for each in everyday(data, kind)
    ]
    return means(changes + [("spoiled", 100.0 * (change > 3)) for _, change in changes])


def casts(make: Factory, data: Path) -> Figures:
    """What is left of a simulated lamp, or of a lamp on one side and a window on the other."""

    def figures(photo: np.ndarray, kelvin: float, ends: tuple[float, float]) -> Figures:
        across = np.linspace(lamp(ends[0]), lamp(ends[1]), photo.shape[1])
        for name, light in (("one_lamp", lamp(kelvin)), ("lamp_and_window", across)):
            yield name, degrees_apart(balanced(make, under(light, photo)), photo)

    lamps, sides = itertools.cycle([3000, 3500, 4200, 10000]), itertools.cycle([(3500, 10000), (10000, 3500)])
    return means(
        figure for each in zip(everyday(data), lamps, sides, strict=False) for figure in figures(*each)
    )


def upsets(make: Factory, data: Path) -> Figures:
    """The difference made by a burnt-in clock, a fade from white 1.5 s ago, and turning grey 0.5 s ago."""

    def figures(photo: np.ndarray, ink: tuple[int, int, int]) -> Figures:
        lamplit, height = under(lamp(3500), photo), len(photo)
        stamped = cv2.putText(
            lamplit.copy(), "2024-05-17 14:03:22 CAM 1", (6, height // 14), 0, height / 640, ink, 2
        )
        yield "clock", degrees_apart(*(balanced(make, each)[height // 8 :] for each in (stamped, lamplit)))
        fade = [np.uint8(255 - share * (255.0 - photo)) for share in np.minimum(np.arange(38) / 15, 1)]
        yield "white_fade", degrees_apart(balanced(make, *fade), balanced(make, photo))
        night = cv2.cvtColor(cv2.cvtColor(lamplit, cv2.COLOR_RGB2GRAY), cv2.COLOR_GRAY2RGB)
        yield "night_mode", degrees_apart(balanced(make, *[lamplit] * 15, *[night] * 8), night)

    inks = itertools.cycle([(255, 255, 255), (230, 230, 230), (255, 230, 0)])
    return means(figure for each in zip(everyday(data), inks, strict=False) for figure in figures(*each))


def clips(data: Path) -> Iterator[list[np.ndarray]]:
    for path in sorted(data.glob("video/*")):
        if path.suffix != ".txt":
            with av.open(str(path)) as container:
                decoded = itertools.islice(container.decode(video=0), 120)
                frames = [f.to_ndarray(format="rgb24", width=320, height=200) for f in decoded]
            if len(frames) == 120:
                yield frames


def crossed_by_red(frame: np.ndarray, index: int) -> np.ndarray:
    frame, right = frame.copy(), 7 * (index - 30) * (30 <= index < 90)
    covered = frame[40:180, max(right - 110, 0) : right]
    covered[:] = (0.6 + covered.mean(-1, keepdims=True) / 640) * (200, 40, 30)
    return frame


def video(make: Factory, data: Path) -> Figures:
    """The most that the rest swings as a red object crosses, and the cast 1 s after the lamp changes."""

    def row_colors(frames: Iterable[np.ndarray]) -> np.ndarray:
        step = make("balance", "srgb")
        return np.array([decode(step(frame, index / 30)).sum(1) for index, frame in enumerate(frames)])

    def figures(frames: list[np.ndarray]) -> Figures:
        plain, crossed = row_colors(frames), row_colors(map(crossed_by_red, frames, itertools.count()))
        uncovered = [each[:, :30].sum(1) + each[:, 190:].sum(1) + 1e-6 for each in (plain, crossed)]
        yield "red_object_swing", angle(*uncovered).max()
        relit = row_colors(frames[:60] + [under(lamp(3800), frame) for frame in frames[60:91]])
        yield "cast_after_1s", angle(relit[90].sum(0), plain[90].sum(0))

    return means(figure for frames in clips(data) for figure in figures(frames))


SUITES = one_light, two_lights, other_cameras, wrong_balance, charts, harm, casts, upsets, video
