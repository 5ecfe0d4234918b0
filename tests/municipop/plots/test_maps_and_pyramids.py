import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_rgb

from municipop.plots import maps
from municipop.plots.pyramids import pyramid


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def square(west, south, side=1.0):
    return np.array([[0, 0], [0, 1], [1, 1], [1, 0], [0, 0]]) * side + (west, south)


def colour_at(figure, point):
    figure.canvas.draw()
    pixels = np.asarray(figure.canvas.buffer_rgba())
    x, y = figure.axes[0].transData.transform(point)
    return pixels[-int(y), int(x), :3] / 255


def test_each_municipality_gets_its_own_colour_even_inside_another(monkeypatch):
    enclave = square(-49.7, -9.7, 0.4)
    shapes = {
        "2400001": [enclave],
        "2400002": [square(-50, -10), enclave[::-1]],
        "2400003": [square(-49, -10), square(-29, -20)],
    }
    monkeypatch.setattr(maps, "outlines", lambda state: shapes)
    figure = maps.choropleth(pd.Series({"2400002": 3.0, "2400001": -3.0}), "Growth")
    shrinking, growing = colour_at(figure, (-49.5, -9.5)), colour_at(figure, (-49.9, -9.9))
    assert shrinking.argmax() == 0 and growing.argmax() == 2  # red, and blue
    assert colour_at(figure, (-48.5, -9.5)) == pytest.approx(to_rgb(maps.NO_DATA), abs=0.01)
    assert figure.axes[0].get_xlim()[1] < -47  # the ocean island is left out


def test_a_pyramid_has_men_on_the_left_and_shares_an_open_group():
    bars, outline = np.ones((2, 2)), np.array([[10, 20, 30], [5, 15, 20]])
    men, women = pyramid(bars, outline).axes[0].lines
    assert list(men.get_xdata()) == [0, -10, -10, -50, -50, 0]
    assert list(women.get_xdata()) == [0, 5, 5, 35, 35, 0]
