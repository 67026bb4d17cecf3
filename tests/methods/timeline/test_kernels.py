"""The timeline's kernels, and those that read its measurements, against plain definitions."""

import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.ndimage import map_coordinates

from realtime.color.transfer import decode
from realtime.methods.steady import flicker
from realtime.methods.timeline.change import Change
from realtime.methods.timeline.light import Relighting
from realtime.methods.timeline.motion import carried, chained, find_flow
from realtime.methods.timeline.thumbnail import Thumbnail
from realtime.render.cpu.image import CpuImage
from tests.helpers.footage import lit, moved
from tests.helpers.pictures import photo

SCENE = photo(size=(768, 512))


def thumbnail(image):
    return Thumbnail(CpuImage(image, "srgb", "rgb"))


def cell_means(values):
    return values.reshape(16, 4, 24, 4, -1).mean((1, 3))


@pytest.fixture(scope="module")
def change():
    lamp = np.linspace((0.5, 0.6, 0.7), (0.8, 0.8, 0.8), 768)
    return Change(thumbnail(moved(SCENE, 0)), thumbnail(lit(moved(SCENE, 0.013, -0.006), lamp)))


def test_a_thumbnail_is_as_defined():
    image = photo(size=(96, 64))
    found, light, level = thumbnail(image), decode(image), image.mean(-1) / 255
    logs = np.log(light + 0.01 * light.mean(-1, keepdims=True) + 1e-5)
    np.testing.assert_allclose(found.light[..., :3], logs, atol=0.01)
    np.testing.assert_allclose(found.cells, cell_means(found.light), atol=1e-5)
    detail = np.log(level + 0.055) - cv2.blur(np.log(level + 0.055), (7, 7))
    detail -= detail.mean(1, keepdims=True)
    np.testing.assert_allclose(found.detail, detail / (cv2.blur(detail**2, (7, 7)) ** 0.5 + 0.01), atol=1e-3)
    cells = found.cells.reshape(-1, 4)
    spread = np.abs(cells[:, :3] - cells[:, :3].mean(1, keepdims=True)).sum(1)
    assert found.colorfulness == pytest.approx(np.average(spread, weights=cells[:, 3]), 1e-4)


@settings(max_examples=20)
@given(st.floats(-0.04, 0.04), st.floats(-0.03, 0.03), st.booleans())
def test_the_flow_finds_a_pan_within_a_fifth_of_a_pixel(across, down, is_tall):
    frames = [moved(SCENE, 0), moved(SCENE, across, down)]
    before, now = (thumbnail(each.swapaxes(0, 1) if is_tall else each).detail for each in frames)
    flow = find_flow(before, now) * now.shape[::-1]
    wanted = 96 * np.array([down, across] if is_tall else [across, down])
    assert np.median(np.linalg.norm(flow - wanted, axis=-1)) < 0.2


def test_the_flow_tells_a_thing_from_its_background():
    frames = [SCENE.copy(), SCENE.copy()]
    for frame, left in zip(frames, (400, 416), strict=True):
        frame[120:400, left : left + 280] = photo("coffee", (280, 280))
    across = 96 * find_flow(*(thumbnail(each).detail for each in frames))[..., 0]
    assert np.abs(across[12:21, 30:39] + 2).max() < 0.4 and np.abs(across[:, :18]).max() < 0.1


def test_the_aligned_correlation_is_that_of_the_carried_detail(change):
    before, now = carried(change._before.detail, change.flow), change.now.detail
    wanted = np.vdot(before, now) / np.linalg.norm(before) / np.linalg.norm(now)
    assert wanted > 0.85 and change.correlation == pytest.approx(wanted, abs=0.02)


def test_two_lights_meet_half_way_along_the_flow(change):
    move, lights = np.float32([[[0.031, -0.02]]]), (change._before.light, change.now.light)
    found = Relighting(*lights, np.tile(move, (16, 24, 1))).pixels[4:-4, 4:-4]
    before, now = (
        carried(each, share * move)[4:-4, 4:-4] for each, share in zip(lights, (0.5, -0.5), strict=True)
    )
    wanted = np.dstack([(now - before)[..., :3], np.minimum(before, now)[..., 3]])
    assert np.abs(found - wanted).mean() < 0.01  # OpenCV places its samples to a 32nd of a pixel


@given(st.floats(-3, 3), st.floats(-3, 3))
def test_no_flow_reads_beyond_the_picture(across, down):
    padded = np.full((3, 64, 96, 4), np.nan, np.float32)
    padded[1] = 1
    assert np.isfinite(
        Relighting(padded[1], padded[1], np.full((16, 24, 2), (across, down), np.float32)).pixels
    ).all()


def test_the_light_within_a_region_is_its_weighted_mean(change):
    region, pixels = np.float32(np.tri(64, 96)), change._aligned[0].pixels
    weights, ratios = region * pixels[..., 3], pixels[..., :3] - change.light
    weights /= weights.sum() + 1
    mean = np.tensordot(weights, ratios)
    light, errors = change.within(region)
    np.testing.assert_allclose(light, mean, atol=1e-5)
    np.testing.assert_allclose(errors, np.tensordot(weights, (ratios - mean).mean(-1) ** 2) ** 0.5 / 3, 1e-3)


def test_bands_are_the_trimmed_means_of_half_rows():
    ordered, rows = np.sort(np.random.default_rng(0).random((128, 48), np.float32)), np.empty(64, np.float32)
    halves = ordered[:, 12:-12].mean(1).reshape(64, 2)
    left, right = (halves - halves.mean(0)).T
    wanted = np.sort(np.abs([left + right, left - right]))[:, 32] / 2
    np.testing.assert_allclose(flicker._by_rows(ordered, rows), wanted, atol=1e-6)
    np.testing.assert_allclose(rows, halves.mean(1), atol=1e-6)


def test_patches_weigh_each_pixel_by_how_little_it_differs(change):
    pixels, sums = change.relighting.pixels, np.zeros((16, 24, 4), np.float32)
    bands = np.linspace(-0.1, 0.1, 64, dtype=np.float32)
    flicker._sum_cells(pixels, change.light, bands, np.float32(0.2), sums)
    ratios = pixels[..., :3] - change.light - bands[:, None, None]
    weights = pixels[..., 3:] / (1 + (ratios.mean(-1, keepdims=True) / 0.2) ** 2) ** 2
    np.testing.assert_allclose(sums, cell_means(np.dstack([ratios * weights, weights])), atol=1e-5)


@given(st.integers(0, 1000))
def test_flows_are_chained_by_carrying_the_earlier_along_the_later(seed):
    earlier, later = np.float32(np.random.default_rng(seed).normal(0, 0.1, (2, 8, 12, 2)))
    places = np.indices((8, 12)) + (later * (12, 8)).transpose(2, 0, 1)[::-1]
    taken = [map_coordinates(earlier[..., axis], places, order=1, mode="nearest") for axis in range(2)]
    np.testing.assert_allclose(chained(earlier, later), np.dstack(taken) + later, atol=1e-3)


def test_surprise_is_the_share_of_the_blurred_change_that_is_not_the_lights():
    frames = SCENE, SCENE.copy()
    frames[1][:200, :300] //= 3
    change = Change(*map(thumbnail, frames))
    left = cv2.blur(change._aligned[0].pixels[..., :3].mean(-1), (3, 3)) - change.relighting.brightness
    assert 0.05 < change.surprise == pytest.approx(np.mean(np.abs(left) > 0.16), abs=1e-3)


def test_bands_are_read_from_the_trusted_pixels_alone():
    pixels, out = np.random.default_rng(0).random((50, 4), np.float32), np.empty(50, np.float32)
    flicker._trusted(pixels.ravel(), np.float32(0.2), np.float32(0.5), out)
    np.testing.assert_allclose(out, (pixels[:, :3].mean(1) - 0.2) * (pixels[:, 3] > 0.5), atol=1e-6)
