"""Make the manual's pictures, from the demo scene and public-domain photos: python -m docs.make_pictures

The picture of the window needs Xvfb and xdotool.
"""

import os
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from realtime import Pipeline
from realtime.apps.demo.scene import DemoScene
from realtime.color.blackbody import blackbody_color
from realtime.color.transfer import decode, encode
from realtime.config.presets import preset_names
from realtime.support.arrays import from_unit
from tests.helpers.desktop import Desktop
from tests.helpers.pictures import photo, under_light

FOLDER = Path(__file__).with_name("pictures")
SECONDS = 2.0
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


def lit(pixels, light):
    return from_unit(encode(decode(pixels) * np.float32(light)), np.uint8)


def mended_photos():
    """A row of photos under a simulated light, over a row of the results."""
    portrait, cup, cat = photo()[:340], photo("coffee", (512, 340)), photo("chelsea", (512, 340))
    cases = [
        ("dim, cold light (simulated)", lit(portrait, lamp(11000.0) / 4), "webcam"),
        ("a warm lamp (simulated)", under_light(portrait, lamp(3400.0)), "balance"),
        ("light from one side (simulated)", lit(cat, np.geomspace(1, 0.1, 512)[:, None]), "exposure"),
        ("as taken", cup, "webcam"),
    ]
    return [case[:2] for case in cases] + [(preset, corrected(preset, frame)) for _, frame, preset in cases]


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

    save_sheet("before-and-after.jpg", mended_photos(), columns=4, width=330)
    save_window()

    portrait = photo()[:340]
    warm, cool = lamp(3500.0), lamp(10000.0)
    lights = {
        "as taken": np.ones(3),
        "a warm lamp": warm,
        "a lamp and a window": np.linspace(warm, cool, 512),
    }
    grey_world = {"stages": [{"method": "gray-world", "keep_brightness": True}]}
    panels = []
    for label, light in lights.items():
        frame = under_light(portrait, light)
        panels += [
            (label, frame),
            ("balance", corrected("balance", frame)),
            ("gray world", corrected(grey_world, frame)),
        ]
    save_sheet("casts.jpg", panels, columns=3, width=320)


if __name__ == "__main__":
    main()
