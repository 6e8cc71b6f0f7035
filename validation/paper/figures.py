"""Figures 1 to 10, and the null densities of Section 3, which the paper derives but does not draw."""

from itertools import product
from pathlib import Path

import numpy as np
from matplotlib.colors import CenteredNorm
from matplotlib.figure import Figure

import stablegof as sg

from .entries import LEVELS, printed

_KAPPAS = (1, 2.5, 5, 10)
_ALPHAS = (1.0, 1.5, 1.8)


def kernels(points: int) -> Figure:
    """Gamma with its weight, carried to [-1, 1]^2 as in Section 3."""
    figure = Figure(figsize=(13, 7.5), layout="constrained")
    u = (np.arange(3 * points) + 0.5) / (1.5 * points) - 1
    t = -np.sign(u) * np.log1p(-abs(u))
    panels = zip(figure.subplots(2, 3).T.flat, product(_ALPHAS, _KAPPAS[:2]), strict=True)
    for number, (axes, (alpha, kappa)) in enumerate(panels, 1):
        root = (1 - abs(u)) ** ((kappa - 1) / 2)
        kernel = sg.theory.covariance(t[:, None], t, alpha).real * np.outer(root, root)
        figure.colorbar(axes.pcolormesh(u, u, kernel, cmap="RdBu_r", norm=CenteredNorm()))
        title = f"Figure {number}: alpha = {alpha}, kappa = {kappa}"
        axes.set(title=title, xlabel="u", ylabel="v", xticks=[-1, 0, 1], yticks=[-1, 0, 1], aspect=1)
    figure.suptitle("The kernel K(u, v) of the MLE under H1")
    return figure


def quantiles(points: int) -> Figure:
    figure = Figure(figsize=(10, 7.5), layout="constrained")
    alphas = 2 - 1.5 * np.linspace(1, 0.03, points) ** 1.5  # closer together where the curves bend
    table = [row for row in printed("asymptotic_points") if row["hypothesis"] == "H1"]
    for number, (axes, kappa) in enumerate(zip(figure.subplots(2, 2).flat, _KAPPAS, strict=True), 7):
        laws = [sg.null_distribution(alpha, kappa=kappa) for alpha in alphas]
        rows = [row for row in table if float(row["kappa"]) == kappa]
        for name, level in LEVELS.items():
            (line,) = axes.plot(alphas, [law.isf(level) for law in laws], label=f"{name}, ours")
            marks = np.array([(row["alpha"], row[name]) for row in rows], float).T
            axes.plot(*marks, "o", color=line.get_color(), fillstyle="none", label=f"{name}, printed")
        axes.set(title=f"Figure {number}: kappa = {kappa}", xlabel="alpha", ylabel="upper point of D")
        axes.legend()
    figure.suptitle("Asymptotic upper points under H1")
    return figure


def densities(points: int) -> Figure:
    figure = Figure(figsize=(10, 7.5), layout="constrained")
    table = {
        (float(row["alpha"]), float(row["kappa"])): float(row["5%"])
        for row in printed("asymptotic_points")
        if row["hypothesis"] == "H1"
    }
    for axes, kappa in zip(figure.subplots(2, 2).flat, _KAPPAS, strict=True):
        for alpha in _ALPHAS:
            law = sg.null_distribution(alpha, kappa=kappa)
            x, mark = np.geomspace(law.ppf(1e-5), law.isf(0.005), 2 * points), table[alpha, kappa]
            (line,) = axes.plot(x, law.pdf(x), label=f"alpha = {alpha}")
            axes.plot(mark, law.pdf(mark), "o", color=line.get_color(), fillstyle="none")
        axes.set(title=f"kappa = {kappa}", xlabel="D", ylabel="density", xlim=(0, None), ylim=(0, None))
        axes.legend()
    figure.suptitle("The limit law of D under H1; circles mark the printed 5% points")
    return figure


def save(folder: Path, points: int) -> list[str]:
    """Returns the names of the files."""
    drawings = {f"{draw.__name__}.png": draw for draw in (kernels, quantiles, densities)}
    for name, draw in drawings.items():
        draw(points).savefig(folder / name, dpi=100)
    return list(drawings)
