"""Make the manual's pictures, from the demo scene and public-domain photos: python -m docs.make_pictures

The picture of the window needs Xvfb and xdotool.
"""

import os
import subprocess
import sys
import time
from contextlib import closing
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from benchmarks.flash_scenes import flat_scene, still_life
from realtime import Pipeline, correct_flash_pair
from realtime.apps.demo.scene import DemoScene
from realtime.color.blackbody import blackbody_color
from realtime.config.presets import preset_names
from tests.helpers.desktop import Desktop
from tests.helpers.footage import lit, play
from tests.helpers.pictures import photo, under_light
from tests.helpers.shadow_scenes import gravel

FOLDER = Path(__file__).with_name("pictures")
SECONDS = 2.0
SIZE = 512, 340
GAP = 4
WINDOW_SECONDS = 17  # for the demo to start and settle


def tile(pixels, label, width):
    picture = Image.fromarray(pixels).convert("RGB")
    picture = picture.resize((width, round(width * picture.height / picture.width)), Image.Resampling.LANCZOS)
    draw, font = ImageDraw.Draw(picture, "RGBA"), ImageFont.load_default(15)
    draw.rectangle((0, 0, draw.textlength(label, font) + 12, 24), fill=(0, 0, 0, 160))
    draw.text((6, 3), label, font=font, fill="white")
    return picture


def save_sheet(name, panels, *, columns, width):
    tiles = [tile(pixels, label, width) for label, pixels in panels]
    across, down = width + GAP, tiles[0].height + GAP
    sheet = Image.new("RGB", (columns * across - GAP, -(-len(tiles) // columns) * down - GAP), "white")
    for index, each in enumerate(tiles):
        sheet.paste(each, (index % columns * across, index // columns * down))
    sheet.save(FOLDER / name, quality=88)


def corrected(config, frame):
    return Pipeline(config, backend="cpu").process(frame).image


def lamp(kelvin):
    return blackbody_color(kelvin) / blackbody_color(kelvin).max()


def through(preset, label, frame):
    return label, frame, preset, corrected(preset, frame)


def save_page(name, *cases):
    """Each case is a label and a picture, before and after. The last is a failure."""
    before = [case[:2] for case in cases]
    after = [case[2:] for case in cases[:-1]] + [(f"{cases[-1][2]}: a failure", cases[-1][3])]
    save_sheet(f"{name}.jpg", before + after, columns=len(cases), width=360)


def banded(frame, speed):
    """The last of two seconds of frames under an LED lamp, before and after."""
    rows = np.linspace(0, 7 * np.pi, len(frame))[:, None, None]
    frames = [lit(frame, 0.7 * np.exp(0.35 * np.sin(rows + speed * index))) for index in range(60)]
    return frames[-1], "steady", play("steady", frames)[-1]


def flash_case(label, lighting):
    ambient, flash = lighting.shoot()
    return label, ambient, "evenlight flash", correct_flash_pair(ambient, flash).image


def save_pages():
    portrait, (cup, cat, rocket) = (
        photo()[:340],
        (photo(name, SIZE) for name in ("coffee", "chelsea", "rocket")),
    )
    yard, sunlit = DemoScene(*SIZE).frame(SECONDS).image, DemoScene(*SIZE, lamps=0).frame(SECONDS).image
    gravel_shadow, sideways = gravel(SIZE[::-1]).image, np.geomspace(1, 0.1, SIZE[0])[:, None]
    save_page(
        "balance",
        through("balance", "a warm lamp (simulated)", under_light(portrait, lamp(3400.0))),
        through("balance", "a cold setting (simulated)", under_light(cup, lamp(11000.0))),
        through("balance", "a warm lamp on ginger fur (simulated)", under_light(cat, lamp(4600.0))),
    )
    save_page(
        "exposure",
        through("webcam", "dim, cold light (simulated)", lit(portrait, lamp(11000.0) / 6)),
        through("exposure", "four stops under (simulated)", lit(cup, 1 / 16)),
        through("exposure", "light from one side (simulated)", lit(portrait, sideways)),
    )
    save_page(
        "video",
        ("rolling bands (simulated)", *banded(portrait, 1.3)),
        ("still bands (simulated)", *banded(portrait, 0)),
    )
    save_page(
        "shadows",
        through("shadow-free", "the demo (rendered)", yard),
        through("shadow-free", "a shadow on gravel (simulated)", gravel_shadow),
        through("shadow-free", "a saucer's shadow, as taken", cup),
    )
    save_page(
        "robotics",
        through("features", "as taken", rocket),
        through("features", "dim, from one side (simulated)", lit(rocket, sideways / 2)),
        through("features", "a shadow's edge (simulated)", gravel_shadow),
    )
    save_page(
        "calibration",
        through("invariant", "sun and sky (rendered)", sunlit),
        through("invariant", "white and black, as taken", portrait),
    )
    flat = flat_scene(1, SIZE)
    save_page(
        "flash",
        flash_case("without flash (rendered)", still_life(SECONDS, SIZE, lamps=0)),
        flash_case("a shadow that the flash casts too (simulated)", shared_shadow(flat)),
    )


def shared_shadow(lighting):
    unlit = lighting.shadow & (np.arange(SIZE[0]) > SIZE[0] / 2)
    return replace(lighting, flash=lighting.flash * np.float32(1 - 0.97 * unlit)[..., None])


def save_demo(rate=12, seconds=5):
    """The first seconds, in which the ground is learnt, are played and not shown."""
    frames = [each.image for each in islice(DemoScene(640, 360).frames(rate), rate * (seconds + 2))]
    pairs = list(zip(frames, play("even", frames, rate), strict=True))[2 * rate :]
    first, *rest = (
        Image.fromarray(np.hstack([tile(a, "before", 440), tile(b, "after", 440)])) for a, b in pairs
    )
    first.save(
        FOLDER / "demo.webp", save_all=True, append_images=rest, duration=1000 // rate, loop=0, quality=70
    )


def save_window():
    with closing(Desktop(1400, 700)) as desktop:
        command = [sys.executable, "-m", "realtime", "demo"]
        with subprocess.Popen(command, env=os.environ | desktop.environment) as demo:
            width, height = desktop.window_size()
            desktop.do("mousemove", 1390, 690)
            time.sleep(WINDOW_SECONDS)
            Image.fromarray(np.uint8(desktop.screenshot()[:height, :width])).save(
                FOLDER / "window.jpg", quality=88
            )
            demo.terminate()


def main():
    FOLDER.mkdir(exist_ok=True)
    scene = DemoScene(1280, 720).frame(SECONDS).image
    presets = [name for name in preset_names() if name != "flash-pairs"]
    gallery = [("input", scene), *((name, corrected(name, scene)) for name in presets)]
    save_sheet("gallery.jpg", gallery, columns=3, width=400)

    save_pages()
    save_demo()
    save_window()


if __name__ == "__main__":
    main()
