"""A sheet painted straight into a PNG, about ten times as fast as through Matplotlib."""

import struct
import zlib
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from PIL import Image, ImageDraw

from episodes._arrays import Array, Floats, Ints
from episodes._reporting.figure import shapes
from episodes._reporting.figure.lettering import is_simple, rendered
from episodes._reporting.figure.shapes import DPI, LEFT_MARGIN, PLOT_WIDTH, WIDTH
from episodes._reporting.figure.sheet import Sheet
from episodes._reporting.palette import rgb

_POINT = DPI / 72
_PLOT_LEFT = round(LEFT_MARGIN * DPI)
_PLOT_PIXELS = round(PLOT_WIDTH * DPI)
_SUBPIXELS = 4
_HATCH_SPACING = 17
_MARKER_OUTLINES = {
    "o": [(np.cos(turn), np.sin(turn)) for turn in np.linspace(0, 2 * np.pi, 24)],
    "v": [(-1, -1), (1, -1), (0, 1)],
    "X": [
        (sign * x, sign * y)
        for sign in (1, -1)
        for x, y in ((-0.5, -1), (0, -0.5), (0.5, -1), (1, -0.5), (0.5, 0), (1, 0.5))
    ],
}


def can_paint(sheet: Sheet) -> bool:
    """Other scripts need Matplotlib's search for a font."""
    everything = (shape for panel in sheet.panels for shape in panel.shapes)
    return all(is_simple(shape.text) for shape in everything if isinstance(shape, shapes.Text))


def to_png(sheet: Sheet) -> bytes:
    image = Image.new("RGB", (round(WIDTH * DPI), int(sheet.y * DPI)), "white")
    for panel in sheet.panels:
        painter = _Painter(image, ImageDraw.Draw(image), panel.left, panel.right)
        for shape in sorted(panel.shapes, key=lambda shape: shape.z):
            painter.paint(shape)
    return _encoded(image)


@dataclass(frozen=True)
class _Painter:
    image: Image.Image
    draw: ImageDraw.ImageDraw
    left: float
    right: float

    def paint(self, shape: shapes.Shape) -> None:
        match shape:
            case shapes.Boxes():
                self._boxes(shape)
            case shapes.VerticalLines():
                top, bottom = round(shape.top * DPI), round(shape.bottom * DPI)
                for x in self._x(shape.xs).round().astype(int).tolist():
                    self.draw.line((x, top, x, bottom - 1), rgb(shape.colour))
            case shapes.HorizontalLine():
                y = round(shape.y * DPI)
                self.draw.line((_PLOT_LEFT, y, _PLOT_LEFT + _PLOT_PIXELS, y), rgb(shape.colour))
            case shapes.StepLine():
                self._step_line(shape)
            case shapes.Markers():
                mask = _marker(shape.marker, shape.size)
                y = round(shape.y * DPI) - mask.height // 2
                for x in self._x(shape.xs).round().astype(int).tolist():
                    self.image.paste(shape.colour, (x - mask.width // 2, y), mask)
            case shapes.Polygon():
                self._polygon(shape)
            case shapes.Text():
                self._text(shape)

    def _x(self, positions: Any) -> Any:
        return _PLOT_LEFT + (positions - self.left) * (_PLOT_PIXELS / (self.right - self.left))

    def _boxes(self, boxes: shapes.Boxes) -> None:
        top, bottom = round(boxes.top * DPI), round(boxes.bottom * DPI)
        lefts, rights = self._x(np.array([boxes.lefts, boxes.rights])).round().astype(int).tolist()
        if not boxes.hatch and len(lefts) > 8 and lefts[1:] == rights[:-1]:
            # Neighbours are painted at once, as one row of pixels that is stretched.
            widths = np.subtract(rights, lefts).tolist()
            row = b"".join(bytes(rgb(c)) * n for c, n in zip(boxes.colours, widths, strict=True))
            size = (len(row) // 3, bottom - top)
            self.image.paste(Image.frombytes("RGB", size, row * size[1]), (lefts[0], top))
            return
        for left, right, colour in zip(lefts, rights, boxes.colours, strict=True):
            if right <= left:
                continue
            self.draw.rectangle((left, top, right - 1, bottom - 1), rgb(colour))
            if boxes.hatch:
                xs, ys = np.arange(left, right), np.arange(top, bottom)[:, None]
                self.image.paste(boxes.hatch_colour, (left, top), _stripes(boxes.hatch, xs, ys))

    def _step_line(self, line: shapes.StepLine) -> None:
        """In each thin column the line is a vertical span. Their coverage is summed by pixel."""
        half = line.width * _POINT / 2
        columns = ((self._x(line.xs) - _PLOT_LEFT) * _SUBPIXELS).astype(int)
        tops, bottoms = _spans(columns, line.ys * DPI, round(half * _SUBPIXELS))
        if line.filled_to is not None:
            bottoms = np.full(len(tops), line.filled_to * DPI)
        drawn = np.flatnonzero(~np.isnan(tops))
        if not len(drawn):
            return
        first = int(tops[drawn].min() - half)
        mask = _coverage(drawn, tops[drawn] - half - first, bottoms[drawn] + half - first)
        self.image.paste(line.colour, (_PLOT_LEFT, first), mask)

    def _polygon(self, polygon: shapes.Polygon) -> None:
        xs, ys = self._x(np.array(polygon.xs)), np.array(polygon.ys) * DPI
        top, height = int(ys.min()), int(np.ptp(ys)) + 2
        mask = _smooth_mask((self.image.width, height), np.column_stack([xs, ys - top]))
        self.image.paste(polygon.colour, (0, top), mask)

    def _text(self, text: shapes.Text) -> None:
        mask = rendered(text.text, text.size, text.bold)
        before = mask.width * {"left": 0, "center": 0.5, "right": 1}[text.align]
        x, y = self._x(text.x) - before, text.y * DPI - mask.height / 2
        if text.turned:
            mask = mask.transpose(Image.Transpose.ROTATE_90)
            x, y = self._x(text.x) - mask.width / 2, text.y * DPI + before - mask.height
        x, y = round(x), round(y)
        if text.background:
            self.image.paste(text.background, (x - 1, y, x + mask.width + 1, y + mask.height))
        self.image.paste(text.colour, (x, y), mask)


def _spans(columns: Ints, ys: Floats, reach: int) -> tuple[Floats, Floats]:
    """For each thin column, the least and greatest y that is held within `reach` columns."""
    count = _PLOT_PIXELS * _SUBPIXELS
    columns = columns.clip(0, count - 1)
    held = np.repeat(np.append(np.nan, ys), np.diff(columns + 1, prepend=0, append=count))
    spans = []
    for extreme in (np.fmin, np.fmax):
        own = held.copy()
        extreme.at(own, columns, ys)
        padded = np.concatenate([own[:reach], own, own[-reach:]])
        spans.append(extreme.reduce([padded[i : i + count] for i in range(2 * reach)]))
    return spans[0], spans[1]


def _coverage(columns: Ints, tops: Floats, bottoms: Floats) -> Image.Image:
    """A mask of spans: +1 where each starts and -1 where it ends, summed down each column."""
    height = int(bottoms.max()) + 2
    ends = np.concatenate([tops, bottoms])
    signs = np.repeat([255 / _SUBPIXELS, -255 / _SUBPIXELS], len(tops))
    cells = ends.astype(int) + np.tile(columns // _SUBPIXELS * height, 2)
    below = signs * (ends % 1)
    changes = np.bincount(
        np.concatenate([cells, cells + 1]),
        np.concatenate([signs - below, below]),
        _PLOT_PIXELS * height,
    )
    changes[0] += 0.5  # Rounds every sum. Each column sums to zero, so one pass serves all.
    by_column = Image.fromarray(changes.cumsum().astype(np.uint8).reshape(-1, height))
    return by_column.transpose(Image.Transpose.TRANSPOSE)


def _stripes(hatch: str, xs: Ints, ys: Ints) -> Image.Image:
    profile = np.zeros(_HATCH_SPACING, np.uint8)
    profile[:4] = 130, 255, 255, 130
    rising, falling = profile[(xs + ys) % _HATCH_SPACING], profile[(xs - ys) % _HATCH_SPACING]
    return Image.fromarray({"/": rising, "\\": falling}.get(hatch, np.maximum(rising, falling)))


@cache
def _marker(marker: str, size: float) -> Image.Image:
    radius = size * _POINT / 2
    side = 2 * int(radius) + 3
    return _smooth_mask((side, side), np.array(_MARKER_OUTLINES[marker]) * radius + side / 2)


def _smooth_mask(size: tuple[int, int], corners: Array) -> Image.Image:
    mask = Image.new("L", (size[0] * _SUBPIXELS, size[1] * _SUBPIXELS))
    ImageDraw.Draw(mask).polygon((corners * _SUBPIXELS).ravel().tolist(), 255)
    return mask.reduce(_SUBPIXELS)


def _encoded(image: Image.Image) -> bytes:
    """A PNG with the Up filter on every row. Pillow tries all filters, at four times the cost."""
    rows = np.asarray(image).reshape(image.height, -1)
    filtered = np.empty((len(rows), 1 + rows.shape[1]), np.uint8)
    filtered[:, 0], filtered[0, 1:] = 2, rows[0]
    np.subtract(rows[1:], rows[:-1], out=filtered[1:, 1:])
    per_metre = round(DPI / 0.0254)
    chunks = {
        b"IHDR": struct.pack(">IIBBBBB", image.width, image.height, 8, 2, 0, 0, 0),
        b"pHYs": struct.pack(">IIB", per_metre, per_metre, 1),
        b"IDAT": zlib.compress(filtered.data, 1),
        b"IEND": b"",
    }
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(body)) + tag + body + struct.pack(">I", zlib.crc32(tag + body))
        for tag, body in chunks.items()
    )
