import io
import tracemalloc

import numpy as np
import pytest
from PIL import Image

from episodes._readers import ros
from episodes._readers.options import ReadOptions
from episodes._readers.ros.camera import pictures_near
from tests.bags.making import (
    CONTAINERS,
    START,
    TICK,
    counting,
    header,
    payload,
    store_with,
    ticking,
    write,
)

RAW, COMPRESSED = "sensor_msgs/msg/Image", "sensor_msgs/msg/CompressedImage"
HEIGHT, WIDTH = 16, 32
LEFT, RIGHT = (200, 40, 20), (10, 90, 220)
RGB = np.array([[LEFT] * (WIDTH // 2) + [RIGHT] * (WIDTH // 2)] * HEIGHT, np.uint8)
Y, U, V = np.moveaxis(np.asarray(Image.fromarray(RGB).convert("YCbCr")), 2, 0)
DEPTH = np.array([[1000] * (WIDTH // 2) + [4000] * (WIDTH // 2)] * HEIGHT)


def raw(encoding, pixels, padding=0, **fields):
    rows = np.ascontiguousarray(pixels).reshape(len(pixels), -1).view(np.uint8)
    rows = np.pad(rows, ((0, 0), (0, padding)))
    size = {"height": HEIGHT, "width": WIDTH, "step": rows.shape[1]}
    return RAW, {"encoding": encoding, "data": rows.ravel(), **size, **fields}


def compressed(pixels, format, before=b""):
    Image.fromarray(pixels).save(file := io.BytesIO(), format)
    return COMPRESSED, {"data": list(before + file.getvalue())}


def mosaic(pattern):
    cell = np.array(["rgb".index(colour) for colour in pattern]).reshape(2, 2)
    return np.take_along_axis(RGB, np.tile(cell, (HEIGHT // 2, WIDTH // 2))[..., None], 2)


def grey(level, **fields):
    return raw("mono8", np.full((HEIGHT, WIDTH), level, np.uint8), **fields)[1]


def near(path, ticks, start=START, options=None, **keywords):
    times = [start + round(tick * TICK) for tick in ticks]
    return pictures_near(ros.recognise(path), options or ReadOptions(), times, **keywords)


def pixels_of(jpeg):
    return np.asarray(Image.open(io.BytesIO(jpeg))).astype(int)


def levels(pictures):
    return [jpeg and round(pixels_of(jpeg).mean() / 10) for jpeg in pictures.jpegs]


IN_COLOUR = {
    "rgb8": raw("rgb8", RGB),
    "padded bgr8": raw("bgr8", RGB[..., ::-1], padding=5),
    "bgra8": raw("bgra8", RGB[..., [2, 1, 0, 0]]),
    "8UC3": raw("8UC3", RGB[..., ::-1]),
    "bayer_rggb8": raw("bayer_rggb8", mosaic("rggb")),
    "bayer_gbrg8": raw("bayer_gbrg8", mosaic("gbrg")),
    "uyvy": raw("yuv422", np.dstack([U[:, ::2], Y[:, ::2], V[:, ::2], Y[:, 1::2]])),
    "yuyv": raw("yuv422_yuy2", np.dstack([Y[:, ::2], U[:, ::2], Y[:, 1::2], V[:, ::2]])),
    "nv21": raw("nv21", np.vstack([Y, np.dstack([V, U])[::2, ::2].reshape(-1, WIDTH)])),
    "jpeg": compressed(RGB, "JPEG"),
    "png": compressed(RGB, "PNG"),
}
IN_DEPTH = {
    "16UC1": raw("16UC1", DEPTH.astype("<u2")),
    "big-endian mono16": raw("mono16", DEPTH.astype(">u2"), is_bigendian=1),
    "32FC1": raw("32FC1", np.where(np.arange(HEIGHT)[:, None], DEPTH, np.nan).astype("<f4")),
    "compressedDepth": compressed(DEPTH.astype(np.uint16), "PNG", before=bytes(12)),
}


@pytest.mark.parametrize("name", IN_COLOUR | IN_DEPTH)
def test_each_encoding_gives_the_same_picture(tmp_path, name):
    kind, fields = (IN_COLOUR | IN_DEPTH)[name]
    (jpeg,) = near(write(tmp_path, "ros1", ticking("/camera", kind, [fields])), [0]).jpegs
    pixels = pixels_of(jpeg)
    assert pixels.shape[1] == 2 * pixels.shape[0]
    expected = (LEFT, RIGHT) if name in IN_COLOUR else ((0,) * 3, (255,) * 3)
    assert np.abs(pixels[-2, [1, -2]] - expected).max() < 20


@pytest.mark.parametrize("container", CONTAINERS)
def test_each_time_gets_the_nearest_image(tmp_path, container):
    frames = ticking("/camera", RAW, [grey(10 * index) for index in range(20)])
    frames[7], frames[9] = frames[9], frames[7]
    pictures = near(write(tmp_path, container, frames), [8.6, -5, 3.4, 3.4, 7.1, 99], side=8)
    assert levels(pictures) == [9, 0, 3, 3, 7, 19]
    assert pictures.times == [START + tick * TICK for tick in (9, 0, 3, 3, 7, 19)]
    assert pixels_of(pictures.jpegs[0]).shape == (4, 8, 3)


def test_times_are_on_the_clock_that_the_log_was_read_with(tmp_path):
    headers = [header((index + 1) * TICK) for index in range(10)]
    records = ticking("/a", "sensor_msgs/msg/Temperature", [{"header": each} for each in headers])
    records += ticking("/camera", RAW, [grey(10 * index) for index in range(10)])
    path = write(tmp_path, "mcap", records)
    assert levels(near(path, [3, 8], 0, ReadOptions(clock="header"))) == [2, 7]


def test_the_camera_is_one_in_colour_that_ran_throughout(tmp_path):
    colour = IN_COLOUR["rgb8"][1]
    records = ticking("/a_depth", RAW, [IN_DEPTH["16UC1"][1]] * 9) + ticking("/logo", RAW, [colour])
    path = write(tmp_path, "db3", records + ticking("/rgb", RAW, [colour] * 9))
    assert near(path, [1, 4, 7]).topic == "/rgb"
    assert near(path, [1, 4, 7], options=ReadOptions(exclude=("/rgb",))).topic == "/a_depth"
    assert near(path, [1, 4, 7], topic="logo").topic == "/logo"


def test_damaged_images_and_bags_without_a_camera_give_no_picture(tmp_path):
    frames = [grey(50), grey(50, height=999), grey(50) | {"encoding": "h264"}, b"\0\1\0\0"]
    path = write(tmp_path, "db3", ticking("/camera", RAW, frames))
    assert levels(near(path, range(4))) == [5, None, None, None]
    assert near(path, [2]) is None
    assert near(write(tmp_path, "ros1", counting(3)), [1]) is None


def test_memory_does_not_grow_with_the_pictures_asked_for(tmp_path):
    frame = raw("mono8", np.zeros((500, 500), np.uint8), height=500, width=500)[1]
    data = payload(store_with(), "db3", RAW, frame)
    path = write(tmp_path, "db3", ticking("/camera", RAW, [data] * 40)) / "run.db3"
    near(path, [0])
    tracemalloc.start()
    pictures = near(path, range(40))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert all(pictures.jpegs)
    assert peak < 20 * len(data)
