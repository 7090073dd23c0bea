import base64
import io
import pickle

import matplotlib.pyplot as plt
import numpy as np
import pytest
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook
from PIL import Image

from btrw_helpers import explorer as module
from btrw_helpers._picture import MEDIUM_VARIABLE, MIME_TYPE
from btrw_helpers.explorer import Choice, Slider, _frames, explorer, show


@pytest.fixture
def shown(monkeypatch):
    """What would have gone to the notebook."""
    outputs = []
    monkeypatch.delenv(MEDIUM_VARIABLE, raising=False)
    monkeypatch.setattr(module, "display", lambda output, **_: outputs.append(output))
    return outputs


def swatch(red, green=0, seed=0):
    """A figure whose colour spells out its arguments."""
    fig = plt.figure(figsize=(0.2, 0.2), facecolor=(red / 255, green / 255, seed / 255))
    if red == 13:
        raise ValueError("<b>unlucky</b>")
    return fig


def colour(picture):
    data = base64.b64decode(picture) if isinstance(picture, str) else bytes(picture)
    return Image.open(io.BytesIO(data)).convert("RGB").getpixel((5, 5))


def test_live_controls_redraw_the_picture(shown):
    explorer(swatch, red=Slider(0, 100, 50, value=50), green=Choice({"a": 7, "b": 9}))
    (live,) = shown
    assert colour(live.image.value) == (50, 7, 0)
    live.inputs["red"].index += 1
    live.inputs["green"].index = 1
    live.redraw.click()
    assert colour(live.image.value) == (60, 9, 1)
    assert plt.get_fignums() == []


def test_an_argument_with_no_control_stays_fixed(shown, monkeypatch):
    explorer(swatch, red=Slider(0, 100, 50), green=30)
    assert colour(shown[0].image.value) == (0, 30, 0)
    monkeypatch.setenv(MEDIUM_VARIABLE, "site")
    explorer(swatch, red=Slider(0, 100, 100), green=30, seed=5)
    frames = shown[1][MIME_TYPE]["frames"]
    assert list(map(colour, frames)) == [(0, 30, 5), (100, 30, 5)]


def test_a_logarithmic_slider_takes_fractions():
    assert Slider.log(0.001, 1, 4).coarse == [0.001, 0.01, 0.1, 1]
    assert Slider.log(0.5, 2, 3, value=1).coarse == [0.5, 1, 2]
    assert {type(value) for value in Slider.log(1e1, 1e3, 3).fine} == {int}
    with pytest.raises(ValueError, match="start must be positive"):
        Slider.log(0, 1, 3)


def test_an_error_shows_in_the_widget_until_it_is_over(shown):
    explorer(swatch, red=Slider(12, 14, 1))
    (live,) = shown
    live.inputs["red"].index = 1
    assert "ValueError: &lt;b&gt;unlucky" in live.error.value
    assert colour(live.image.value)[0] == 12
    assert plt.get_fignums() == []
    live.inputs["red"].index = 2
    assert live.error.value == ""


@pytest.mark.parametrize(
    ("medium", "expected"),
    [
        ("site", [(r, g, 0) for r in (0, 50, 100) for g in (7, 9)]),
        ("print", [(0, 7, 0), (100, 7, 0)]),
    ],
)
def test_the_book_gets_frames_from_the_same_function(
    shown, monkeypatch, medium, expected
):
    monkeypatch.setenv(MEDIUM_VARIABLE, medium)
    explorer(swatch, red=Slider(0, 100, 50, value=50), green=Choice([7, 9]))
    frames = shown[0][MIME_TYPE]["frames"]
    assert [colour(frame) for frame in frames] == expected


def test_print_gets_the_stills_that_a_control_names(shown, monkeypatch):
    monkeypatch.setenv(MEDIUM_VARIABLE, "print")
    green = Choice({"a": 7, "b": 9, "c": 11}, stills=[11, 7])
    explorer(swatch, red=Slider(0, 100, 50, value=50), green=green)
    picture = shown[0][MIME_TYPE]
    assert list(map(colour, picture["frames"])) == [(50, 11, 0), (50, 7, 0)]
    assert picture["titles"] == ["red = 50, green = c", "red = 50, green = a"]


def test_show_closes_its_figure_and_prints_the_caption(shown):
    show(swatch(3), caption="The point.")
    assert colour(shown[0]["image/png"]) == (3, 0, 0)
    assert shown[1] == {"text/markdown": "The point."}
    assert plt.get_fignums() == []


def test_slider_values_are_tidy():
    slider = Slider(-0.3, 0.3, 0.1, value=0)
    assert [slider.text(v) for v in slider.coarse[2:5]] == ["−0.1", "0", "0.1"]
    assert slider.fine[:2] == [-0.3, -0.28]
    sixths = Slider(-1 / 6, 0.5, 1 / 6)
    assert list(map(sixths.text, sixths.coarse)) == ["−1/6", "0", "1/6", "1/3", "0.5"]
    assert Slider(1, 5, 2).fine == [1, 2, 3, 4, 5]
    assert Slider.log(1, 10**12, 4).coarse == [1, 10**4, 10**8, 10**12]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Slider(1, 0, 0.1), "stop must be greater than start"),
        (lambda: Slider(0, 1, -0.1), "step must be positive"),
        (lambda: Choice("bold"), "options must be a list"),
        (lambda: Choice(3), "options must be a list"),
        (lambda: explorer(plt.Figure(), a=Choice([1, 2])), r"not explorer\(draw\("),
        (lambda: Slider(0, 1, 1e-9), "positions"),
        (lambda: Slider(0, 1, 0.5, value=0.3), "value must be one of"),
        (lambda: Choice([1, 2], value=3), "value must be one of"),
        (lambda: Slider(0, 1, 0.5, stills=[0.3]), "a still must be one of"),
        (lambda: Choice([1, 2], stills=[3]), "a still must be one of"),
        (lambda: explorer(swatch), "needs a control"),
        (lambda: explorer(swatch, red=(0, 1)), "red must be a Slider"),
        (lambda: explorer(lambda a: None, a=Choice([1, 2])), "return fig"),
        (lambda: show(None), "figure must be"),
        (
            lambda: _frames.prerender(
                swatch, {"red": Slider(0, 999, 1)}, "site", "", ""
            ),
            "1000",
        ),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()


def test_the_sites_palette_keeps_the_ground_and_nearly_keeps_the_rest(monkeypatch):
    monkeypatch.setitem(_frames.DOTS_PER_INCH, "print", _frames.DOTS_PER_INCH["site"])

    def picture(medium):
        figure = plt.figure(figsize=(3, 2), layout="none")
        figure.subplots().imshow(np.arange(600).reshape(20, 30))
        return Image.open(io.BytesIO(_frames.png(figure, medium)))

    few, full = picture("site"), picture("print")
    assert few.mode == "P" and len(full.getcolors(10**6)) > 256
    error = abs(np.asarray(few.convert("RGB"), int) - np.asarray(full))
    assert error[0, 0].max() == 0 and error.max() < 10


@pytest.mark.parametrize("module", ["_controls", "explorer._controls"])
def test_a_pickle_from_a_release_finds_the_controls(module):
    assert pickle.loads(f"cbtrw_helpers.{module}\nSlider\n.".encode()) is Slider


def test_a_progress_bar_is_shown_at_once_and_stays_out_of_a_fold(monkeypatch):
    monkeypatch.delenv(MEDIUM_VARIABLE, raising=False)
    monkeypatch.delenv("BTRW_PROGRESS", raising=False)
    cell = new_code_cell(
        "from btrw_helpers._engines.work import progress\n"
        "from btrw_helpers.explorer import fold\n"
        "fold()\nprint(42)\nbar = progress(2, 'working')\nbar.refresh()"
    )
    NotebookClient(new_notebook(cells=[cell]), kernel_name="python3").execute()
    bar, folded = cell.outputs
    assert bar.data["text/plain"].startswith("working")
    assert "42" in folded.data["text/markdown"]
    assert "working" not in folded.data["text/markdown"]
