"""Keeps an XMP packet true of the picture that it is written with."""

import re
from typing import Any
from xml.dom import minidom
from xml.parsers.expat import ExpatError

# Properties that point at what is not carried over, by their namespace and then their name.
_OF_WHAT_IS_GONE = {
    "http://ns.google.com/photos/1.0/camera/": r"(MicroVideo|MotionPhoto).*",
    "http://ns.google.com/photos/1.0/container/": ".*",
    "http://ns.google.com/photos/1.0/depthmap/": ".*",
    "http://ns.google.com/photos/1.0/image/": ".*",
    "http://ns.google.com/photos/1.0/audio/": ".*",
    "http://ns.google.com/photos/dd/1.0/device/": ".*",
    "http://ns.adobe.com/hdr-gain-map/1.0/": ".*",
    "http://ns.apple.com/HDRGainMap/1.0/": ".*",
    "http://ns.adobe.com/xmp/note/": "HasExtendedXMP",
    "http://ns.adobe.com/xap/1.0/": "Thumbnails",
}
_HINTS = re.compile(rb"ns\.google\.com/photos|hdr-gain-map|HDRGainMap|HasExtendedXMP|:Thumbnails")
_NUMBER = rb"(\b(?:%s)(?:\s*=\s*[\"']|>))\d+"


def _is_gone(node: Any) -> bool:
    pattern = _OF_WHAT_IS_GONE.get(node.namespaceURI)
    return bool(pattern and re.fullmatch(pattern, node.localName))


def _without_what_is_gone(packet: bytes) -> bytes:
    if b"<!DOCTYPE" in packet:  # XMP has none, and its entities could expand without end
        return b""
    try:
        document = minidom.parseString(packet.rstrip(b"\0 \n\r"))
        for element in list(document.getElementsByTagName("*")):
            for attribute in filter(_is_gone, list(element.attributes.values())):
                element.removeAttribute(attribute.name)
            if _is_gone(element) and element.parentNode:
                element.parentNode.removeChild(element)
        return "".join(node.toxml() for node in document.childNodes).encode()
    except (ExpatError, RecursionError, ValueError, LookupError):
        return b""


def patched(packet: bytes, shape: tuple[int, ...]) -> bytes:
    """For an upright picture of this shape, alone in its file. Nothing, if it cannot be made true."""
    packet = _without_what_is_gone(packet) if _HINTS.search(packet) else packet
    values = {
        b"tiff:Orientation": 1,
        b"tiff:ImageWidth|exif:PixelXDimension": shape[1],
        b"tiff:ImageLength|exif:PixelYDimension": shape[0],
    }
    for names, value in values.items():
        packet = re.sub(_NUMBER % names, rb"\g<1>%d" % value, packet)
    return packet


def wraps_round(packet: bytes) -> bool:
    """Whether it says that the picture is a panorama of the whole circle."""

    def value(name: bytes) -> bytes | None:
        found = re.search(rb"GPano:%s(?:\s*=\s*[\"']|>)\s*(\w+)" % name, packet)
        return found[1].lower() if found else None

    part, whole = value(b"CroppedAreaImageWidthPixels"), value(b"FullPanoWidthPixels")
    return value(b"ProjectionType") in (b"equirectangular", b"cylindrical") and (
        part == whole or not (part and whole)
    )
