import itertools
import json

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from pamshell.plots import Theme

DEMAPPERS = ["symbol", "bcjr", "orbit", "exact", *(f"mine:f{i}" for i in range(8))]


def curves(codes, demappers, receivers):
    names = [f"c{i}" for i in range(codes)], DEMAPPERS[:demappers], map(str, range(receivers))
    return list(itertools.product(*names))


def printed(line_styles, lines):
    """The pixels of a piece of each curve, all in black: the worst that greyscale can do."""
    figure = Figure(figsize=(0.8, 0.16), dpi=200, layout="none")
    canvas, axes, pictures = FigureCanvasAgg(figure), figure.add_axes((0, 0, 1, 1)), []
    axes.set(xlim=(0, 1), ylim=(0, 1))
    for line_style in line_styles:
        look = line_style.line(color="black", markevery=[1]) | ({} if lines else {"linestyle": ""})
        (line,) = axes.plot([0, 0.5, 1], [0.5] * 3, **look)
        canvas.get_renderer().clear()
        line.draw(canvas.get_renderer())
        rgba = np.asarray(canvas.buffer_rgba()) / 255
        pictures.append(((1 - rgba[..., 0]) * rgba[..., 3]).ravel())
    return np.array(pictures)


@pytest.mark.parametrize(
    "sizes", [(7, 1, 1), (30, 1, 1), (3, 4, 1), (1, 12, 1), (1, 1, 14), (3, 3, 4)]
)
@pytest.mark.parametrize("lines, markers", [(True, True), (True, False), (False, True)])
def test_no_two_curves_print_alike(sizes, lines, markers):
    line_styles = Theme().line_styles(curves(*sizes), lines=lines, markers=markers)
    ink = printed(line_styles.values(), lines)
    assert min(np.abs(a - b).sum() for a, b in itertools.combinations(ink, 2)) > 8  # pixels


@pytest.mark.parametrize("lines, markers", [(True, True), (True, False), (False, True)])
def test_the_pens_never_run_out(lines, markers):
    line_styles = Theme().line_styles(curves(20, 4, 4), lines=lines, markers=markers).values()
    assert (
        len(
            {
                (line_style.dashes if lines else (), line_style.marker, line_style.fill)
                for line_style in line_styles
            }
        )
        == 320
    )


def test_a_code_has_one_colour_and_marker_and_a_demapper_one_line():
    theme = Theme()
    every = theme.line_styles(curves(12, 4, 1))
    assert (
        len(
            {
                (curve[0], line_style.colour, line_style.marker)
                for curve, line_style in every.items()
            }
        )
        == 12
    )
    assert len({line_style.colour for line_style in every.values()}) == 12
    assert len({(curve[1], line_style.dashes) for curve, line_style in every.items()}) == 4
    fewer = theme.line_styles([("c7", "bcjr", "0"), ("c2", "exact", "0")])
    assert all(line_style == every[curve] for curve, line_style in fewer.items())


def test_codes_of_one_label_and_colour_have_one_marker_in_every_kind_of_plot():
    codes = [[f"c{i}", f"C{i}", None] for i in range(3)]
    codes += [[f"mb(rate={rate})", f"MB(rate={rate})", "black"] for rate in (1, 2)]
    codes += [["coded-mb", "MB", "black"], ["other", "Other", "black"]]
    theme = Theme(json.dumps({"codes": codes}))

    def markers(of, *names):
        return [each.marker for each in of.line_styles([(name,) for name in names]).values()]

    (own,) = markers(theme, "coded-mb")
    assert markers(theme.among(["mb(rate=2)", "c2"]), "mb(rate=2)", "c2") == [own, "^"]
    assert markers(theme, "other") != [own]
    # A second member takes a marker that no code of the plot has.
    first, second, *rest = markers(theme, "mb(rate=1)", "mb(rate=2)", "c0", "c1")
    assert (first, rest) == (own, ["o", "s"]) and second not in (first, *rest)


def test_chosen_colours_and_markers_are_kept_and_given_to_no_other_code():
    theme = Theme(colours={"c1": "#0072b2"}, markers={"c1": "circle", "c2, bcjr": "*"})
    line_styles = theme.line_styles(curves(3, 2, 1))
    first, chosen = line_styles["c0", "symbol", "0"], line_styles["c1", "symbol", "0"]
    assert (chosen.colour, chosen.marker) == ("#0072b2", "o")
    assert first.colour.lower() != chosen.colour and first.marker != "o"
    assert line_styles["c2", "bcjr", "0"].marker == "*" != line_styles["c2", "symbol", "0"].marker


def test_labels_replace_parts_or_whole_curves_and_are_formulas_only_on_request():
    labels = {"a": "$n=5$", "bcjr": "BCJR", "b, bcjr": "Ours", "r": "R", "b, exact, r": "Best"}
    plain, maths = Theme(labels=labels), Theme(labels=labels, maths=True)
    assert plain.label(("a", "bcjr", "r")) == r"\$n=5\$, BCJR, R"
    assert maths.label(("a", "bcjr", "r"), receiver=False) == "$n=5$, BCJR"
    assert maths.label(("b", "bcjr", "r")) == "Ours, R"
    assert maths.label(("b", "exact", "r")) == "Best"
    assert maths.label(("$x$",)) == r"\$x\$"  # a name is never a formula
