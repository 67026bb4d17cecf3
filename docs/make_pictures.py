"""Make the manual's pictures, from the demo scene and a public-domain photo: python -m docs.make_pictures"""

from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from realtime import Pipeline
from realtime.apps.demo.scene import DemoScene
from realtime.color.blackbody import blackbody_color
from realtime.config.presets import preset_names
from tests.helpers.pictures import photo, under_light

FOLDER = Path(__file__).with_name("pictures")
SECONDS = 2.0
GAP = 4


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


def main():
    FOLDER.mkdir(exist_ok=True)
    scene = DemoScene(1280, 720).frame(SECONDS).image
    presets = [name for name in preset_names() if name != "flash-pairs"]
    gallery = [("input", scene), *((name, corrected(name, scene)) for name in presets)]
    save_sheet("gallery.jpg", gallery, columns=3, width=400)

    after = [(name, corrected(name, scene)) for name in ("balance", "shadow-free")]
    save_sheet("before-and-after.jpg", [("before", scene), *after], columns=3, width=440)

    portrait = photo()[:340]
    warm, cool = (blackbody_color(kelvin) / blackbody_color(kelvin).max() for kelvin in (3500.0, 10000.0))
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
