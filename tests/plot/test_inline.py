import base64
import io
import itertools
import subprocess
import sys
from functools import reduce

import pytest
from matplotlib import image, pyplot
from plot.figures import PUMPS, graph

import relteach as rt
from relteach._pictures import png


def test_a_system_shows_as_a_sharp_png_on_white_in_any_style():
    with pyplot.style.context("dark_background"):
        data, metadata = PUMPS._repr_mimebundle_()
    pixels = image.imread(io.BytesIO(base64.b64decode(data["image/png"])))
    shown = metadata["image/png"]
    assert pixels.shape[:2] == pytest.approx((2 * shown["height"], 2 * shown["width"]), abs=1)
    assert (pixels[0] == 1).all()
    assert pixels[..., :3].min() < 0.2
    assert repr(PUMPS) == data["text/plain"]
    assert repr(PUMPS) in shown["alt"]
    assert not pyplot.get_fignums()


def test_matplotlib_loads_late_and_a_picture_is_the_same_in_every_process():
    script = (
        "import sys, relteach as rt; assert 'matplotlib' not in sys.modules;"
        "print(rt.bridge(*'abcde')._repr_mimebundle_()[0]['image/png']);"
        "rt._pictures.png(lambda: rt.plot.reliability_function(rt.bridge()));"
        "assert 'matplotlib.pyplot' not in sys.modules"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert run.stdout.strip() == rt.bridge(*"abcde")._repr_mimebundle_()[0]["image/png"]


HUGE = {
    "long": lambda: rt.series(*range(5000)),
    "deep": lambda: reduce(lambda s, i: (rt.series, rt.parallel)[i % 2](s, i), range(5000), "A"),
    "doubling": lambda: reduce(lambda s, _: rt.parallel(s, rt.series(s, "B")), range(200), "A"),
    "frames": lambda: reduce(lambda s, _: rt.consecutive(1, s, kind="F"), range(5000), "A"),
    "fixed": lambda: rt.series(*range(5000)).given(failed=0),
    "tangled": lambda: graph(itertools.combinations(range(22), 2), 0, 21),
}


@pytest.mark.parametrize("name", HUGE)
def test_a_huge_system_shows_as_text(name):
    system = HUGE[name]()
    data, _ = system._repr_mimebundle_()
    assert list(data) == ["text/plain"]
    assert "too large to draw" in data["text/plain"]
    with pytest.raises(rt.TooLargeError, match=r"limit of \d+"):
        rt.plot.diagram(system)


def test_deep_nesting_of_one_component_is_just_that_component():
    wrapped = reduce(lambda s, _: rt.series(s), range(5000), "A")
    assert png(lambda: rt.plot.diagram(wrapped)) == png(lambda: rt.plot.diagram(rt.series("A")))


def test_png_leaves_pyplot_as_it_was():
    mine = pyplot.figure()
    data, width, height = png(lambda: rt.plot.reliability_function(PUMPS))
    assert image.imread(io.BytesIO(data)).shape[:2] == pytest.approx((2 * height, 2 * width), abs=1)
    with pytest.raises(ZeroDivisionError):
        png(lambda: rt.plot.diagram(PUMPS).set_title(1 / 0))
    assert pyplot.get_fignums() == [mine.number]
    assert rt.plot.diagram(PUMPS).figure.number in pyplot.get_fignums()
