"""Ways to read a figure of life data as its reader would."""

import itertools

import numpy as np
from plot.figures import artists

import relteach as rt

SIX = rt.LifeData([12, 25, 31, 47, 60, 60], event=[1, 1, 1, 1, 0, 0])


def points(ax, gid, which=0):
    return artists(ax, gid)[which].get_xydata()


def legend(ax):
    return [" ".join(text.get_text().split()) for text in ax.get_legend().get_texts()]


def band_at(ax, x, which=0):
    """The lower and the upper edge of a band, above one of the places where it has a corner."""
    corners = np.vstack([path.vertices for path in artists(ax, "band")[which].get_paths()])
    heights = corners[corners[:, 0] == x, 1]
    return heights.min(), heights.max()


def bend(ax, xy):
    """How far the part of a line that is in view strays from straight, in pixels."""
    page = ax.transData.transform(xy)
    page = page[[ax.bbox.contains(*point) for point in page]]
    assert len(page) > 10
    centred = page - page.mean(axis=0)
    return np.abs(centred @ np.linalg.svd(centred, full_matrices=False)[2][1]).max()


def tick_labels(axis):
    low, high = sorted(axis.get_view_interval())
    ticks = zip(axis.get_majorticklocs(), axis.get_majorticklabels(), strict=False)
    return {tick: label for tick, label in ticks if low <= tick <= high and label.get_text()}


def assert_apart(texts):
    boxes = [(text.get_text(), text.get_window_extent()) for text in texts]
    for (one, a), (other, b) in itertools.combinations(boxes, 2):
        assert not a.overlaps(b), (one, other)


def assert_readable(ax):
    """Each axis has two labels or more, none collide, and the legend is inside the Axes."""
    for axis in ax.xaxis, ax.yaxis:
        labels = tick_labels(axis).values()
        assert_apart(labels)
        assert len({label.get_text() for label in labels}) == len(labels)
        assert len(labels) >= 2 or axis.get_label_text() == "units"
    corners = ax.get_legend().get_window_extent().corners()
    assert all(ax.bbox.padded(1).contains(*corner) for corner in corners)
