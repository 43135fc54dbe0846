"""Plot accuracy against speed: plot.py IMAGE, with the points of speed.py as JSON on standard input."""

import json
import sys

from matplotlib import pyplot, ticker


def main() -> None:
    pyplot.rcParams.update({"svg.hashsalt": "arcmill", "axes.spines.top": False, "axes.spines.right": False})
    figure, axes = pyplot.subplots(figsize=(7, 4), layout="constrained")
    for point in json.load(sys.stdin):
        name, speed, las = point["name"], point["words_per_second"], point["las"]
        if las is None:  # spaCy's pipelines follow another scheme, so they have only a speed
            axes.axvline(speed, color="#5b6472", linestyle=":")
            axes.text(speed, 0.03, f" spaCy {name}", color="#5b6472", transform=axes.get_xaxis_transform())
        else:
            axes.scatter(speed, las, color="#0b62c4", s=45, zorder=2)
            axes.annotate(name, (speed, las), xytext=(0, 8), textcoords="offset points", ha="center", color="#0b62c4")
    axes.set(xscale="log", xlabel="Words a second on one core", ylabel="LAS on EWT test, from raw text")
    axes.xaxis.set_major_locator(ticker.LogLocator(subs=(1, 3)))
    axes.xaxis.set_major_formatter(ticker.StrMethodFormatter("{x:,.0f}"))
    axes.xaxis.set_minor_locator(ticker.NullLocator())
    axes.margins(0.18)
    axes.grid(color="#e6e9ee")
    figure.savefig(sys.argv[1], metadata={"Date": None})


if __name__ == "__main__":
    main()
