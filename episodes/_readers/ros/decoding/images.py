"""From an image message to a small JPEG."""

import io
import re
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from PIL import Image

from episodes._arrays import Array
from episodes._readers.ros.containers.compression import unpacked_message
from episodes._readers.ros.containers.messages import Connection
from episodes._readers.ros.definitions.schema import UndecodableError, type_name

MAX_PIXELS = 2**26
_QUALITY = 70
_ROS_TYPES = ("sensor_msgs/Image", "sensor_msgs/CompressedImage")
_PROTOBUF_TYPES = ("foxglove.RawImage", "foxglove.CompressedImage")
_PNG = b"\x89PNG"
_DEPTH_HEADER_BYTES = 12
"""What compressed_depth_image_transport puts before its PNG."""

_NAMED = re.compile(r"(?P<order>mono|rgba?|bgra?|bayer_[rgb]{4})(?P<bits>8|16)")
_OPENCV = re.compile(r"(?P<bits>8|16|32|64)(?P<kind>[usf])c(?P<channels>[134]?)")
_OPENCV_ORDERS = {"": "mono", "1": "mono", "3": "bgr", "4": "bgra"}
_PACKED_YUV = {"yuv422": "uyvy", "uyvy": "uyvy", "yuv422_yuy2": "yuyv", "yuyv": "yuyv"}
_PLANAR_YUV = {"nv12": (0, 1), "nv21": (1, 0)}
"""Where U and V lie in each pair of the second plane."""


class Thumbnail(NamedTuple):
    jpeg: bytes
    in_colour: bool


def holds_images(connection: Connection) -> bool:
    if connection.encoding == "protobuf":
        return connection.type in _PROTOBUF_TYPES
    return connection.encoding in ("ros1", "cdr") and type_name(connection.type) in _ROS_TYPES


def thumbnail(connection: Connection, payload: bytes, side: int) -> Thumbnail | None:
    """None for a damaged message or an unknown encoding, such as H.264."""
    try:
        message = _parsed(connection, unpacked_message(connection, payload))
        is_raw = hasattr(message, "encoding")
        image = _raw(message, side) if is_raw else _compressed(bytes(message.data), side)
        image.thumbnail((side, side))
        image.convert("RGB").save(jpeg := io.BytesIO(), "JPEG", quality=_QUALITY, optimize=True)
    except (ValueError, OSError, SyntaxError, UndecodableError, Image.DecompressionBombError):
        return None
    return Thumbnail(jpeg.getvalue(), in_colour=image.mode != "L")


def _parsed(connection: Connection, payload: bytes) -> Any:
    if connection.encoding == "protobuf":
        return _protobuf_parser(connection).message(payload)
    from episodes._readers.ros.decoding.standard import standard_message

    kind = type_name(connection.type).replace("/", "/msg/")
    return standard_message(kind, connection.encoding, payload)


@lru_cache(maxsize=16)
def _protobuf_parser(connection: Connection) -> Any:
    from episodes._readers.ros.decoding.protobuf import ProtobufParser

    return ProtobufParser(connection.type, connection.schema)


def _compressed(data: bytes, side: int) -> Image.Image:
    if data.startswith(_PNG, _DEPTH_HEADER_BYTES):
        data = data[_DEPTH_HEADER_BYTES:]
    image = Image.open(io.BytesIO(data), formats=("JPEG", "PNG", "WEBP", "TIFF"))
    if image.width * image.height > MAX_PIXELS:
        raise ValueError("too many pixels")
    image.draft(None, (side, side))  # A JPEG is then decoded at a fraction of its size.
    if image.mode.startswith(("I", "F")):
        return Image.fromarray(_stretched(_thinned(np.asarray(image), side)))
    return image.convert("L" if image.mode in ("1", "L", "LA") else "RGB")


def _raw(message: Any, side: int) -> Image.Image:
    encoding, height, width = message.encoding.lower(), message.height, message.width
    if not 0 < height * width <= MAX_PIXELS:
        raise ValueError("no pixels, or too many")
    if order := _PACKED_YUV.get(encoding):
        pairs = _thinned(_grid(message, "u1", (height, width // 2, 4)), side)
        return _from_yuv([pairs[..., order.index(plane)] for plane in "yuv"], width / height)
    if chroma := _PLANAR_YUV.get(encoding):
        planes = _grid(message, "u1", (height + height // 2, width // 2, 2))
        luma, pairs = planes[: height - 1 : 2, :, 0], planes[height:]
        parts = (luma, pairs[..., chroma[0]], pairs[..., chroma[1]])
        return _from_yuv([_thinned(part, side) for part in parts], width / height)
    order, dtype = _pixel_format(encoding)
    dtype = (">" if getattr(message, "is_bigendian", False) else "<") + dtype
    channels = len(order) if order.startswith(("rgb", "bgr")) else 1
    pixels = _grid(message, dtype, (height, width, channels))
    if order.startswith("bayer_"):  # Each 2 x 2 cell gives one pixel.
        cells = (divmod(order.removeprefix("bayer_").index(colour), 2) for colour in "rgb")
        whole = pixels[: height // 2 * 2, : width // 2 * 2, 0]
        pixels = np.dstack([_thinned(whole[row::2, column::2], side) for row, column in cells])
    else:
        wanted = 0 if channels == 1 else [order.index(colour) for colour in "rgb"]
        pixels = _thinned(pixels, side)[..., wanted]
    return Image.fromarray(np.ascontiguousarray(_stretched(pixels)))


def _pixel_format(encoding: str) -> tuple[str, str]:
    """The order of the colours, and the NumPy type of each."""
    if named := _NAMED.fullmatch(encoding):
        return named["order"], f"u{int(named['bits']) // 8}"
    if (opencv := _OPENCV.fullmatch(encoding)) and not encoding.startswith("8f"):
        kind = opencv["kind"].replace("s", "i")
        return _OPENCV_ORDERS[opencv["channels"]], f"{kind}{int(opencv['bits']) // 8}"
    raise ValueError("unknown encoding")


def _grid(message: Any, dtype: str, shape: tuple[int, int, int]) -> Array:
    """A view of the data as (rows, columns, channels), without the padding after each row."""
    size = np.dtype(dtype).itemsize
    step = max(message.step, shape[1] * shape[2] * size)  # Some drivers count pixels, or give 0.
    if step * shape[0] > len(message.data) or not all(shape):
        raise ValueError("the data does not fill the image")
    return np.ndarray(shape, dtype, message.data, 0, (step, shape[2] * size, size))


def _thinned(pixels: Array, side: int) -> Array:
    """Every nth pixel, leaving enough for a smooth reduction to `side`."""
    stride = max(1, max(pixels.shape[:2]) // (2 * side))
    return pixels[::stride, ::stride]


def _from_yuv(planes: list[Array], aspect: float) -> Image.Image:
    image = Image.merge("YCbCr", [Image.fromarray(np.ascontiguousarray(each)) for each in planes])
    return image.convert("RGB").resize((max(1, round(image.height * aspect)), image.height))


def _stretched(pixels: Array) -> Array:
    """As bytes. Deeper values are spread over their range; zero and NaN (no depth) are black."""
    if pixels.dtype == np.uint8:
        return pixels
    valid = np.isfinite(pixels) & (pixels != 0)
    if not valid.any():
        return np.zeros(pixels.shape, np.uint8)
    low, high = np.percentile(pixels[valid].astype(float), [1, 99])
    shares = (np.where(valid, pixels, low) - low) / (high - low or 1)
    return (255 * np.clip(shares, 0, 1)).astype(np.uint8)
