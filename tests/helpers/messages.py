"""ROS image messages made the plain way, with no help from the code under test."""

from types import SimpleNamespace

import cv2
import numpy as np


def raw_message(stored, encoding, *, padding=0, big_endian=False):
    rows = [row.astype(row.dtype.newbyteorder(">" if big_endian else "<")).tobytes() for row in stored]
    return SimpleNamespace(
        height=stored.shape[0],
        width=stored.shape[1],
        encoding=encoding,
        is_bigendian=int(big_endian),
        step=len(rows[0]) + padding,
        data=np.frombuffer(b"".join(row + b"\xaa" * padding for row in rows), np.uint8),
    )


def compressed_message(stored, suffix, format_name):
    return SimpleNamespace(format=format_name, data=cv2.imencode(suffix, stored)[1].reshape(-1))


def mosaic(rgb, order):
    """`order` names the top left 2x2 cell row by row, such as "rggb"."""
    samples = np.empty(rgb.shape[:2], rgb.dtype)
    for place, color in enumerate(order):
        row, column = divmod(place, 2)
        samples[row::2, column::2] = rgb[row::2, column::2, "rgb".index(color)]
    return samples


def pixels_of(message):
    """Of an unpadded, little-endian Image."""
    samples = np.frombuffer(message.data, "<u2" if message.encoding.endswith("16") else np.uint8)
    assert message.step * message.height == samples.nbytes and not message.is_bigendian
    shaped = samples.reshape(message.height, message.width, -1)
    return shaped[..., 0] if shaped.shape[2] == 1 else shaped
