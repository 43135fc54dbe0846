"""Plot accuracy against speed: plot.py IMAGE, with the points of speed.py as JSON on standard input."""

import json
import sys

from matplotlib import pyplot, ticker


def main() -> None:
    pyplot.rcParams.update({"svg.hashsalt": "arcmill", "axes.spines.top": False, "axes.spines.right": False})
    figure, axes = pyplot.subplots(figsize=(7, 4), layout="constrained")
    for n, point in enumerate(json.load(sys.stdin)):
        place = (point["words_per_second"], point["scores"]["LAS"])
        colour = "#0b62c4" if point["name"].startswith("english") else "#5b6472"
        axes.scatter(*place, color=colour, s=45, zorder=2)
        # Neighbouring points are close, so their names go below and above in turn.
        offset = (0, 8) if n % 2 else (0, -16)
        axes.annotate(point["name"], place, xytext=offset, textcoords="offset points", ha="center", color=colour)
    axes.set(xscale="log", xlabel="Words a second on one core", ylabel="LAS on EWT test, from raw text")
    axes.xaxis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter(ticker.StrMethodFormatter("{x:,.0f}"))
    axes.xaxis.set_minor_locator(ticker.NullLocator())
    axes.margins(0.18)
    axes.grid(color="#e6e9ee")
    figure.savefig(sys.argv[1], metadata={"Date": None})


if __name__ == "__main__":
    main()
