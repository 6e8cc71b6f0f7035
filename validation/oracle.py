"""The stable law in mpmath, to 30 digits, from the textbook formulas and none of the package's code."""

from functools import cache

import mpmath as mp
from mpmath.calculus.quadrature import GaussLegendre

DIGITS = 36


@cache
def _rule() -> list[tuple[mp.mpf, mp.mpf]]:
    with mp.workdps(60):
        return GaussLegendre(mp.mp).calc_nodes(4, mp.mp.prec)  # 24 nodes


def law(x: float, alpha: float, beta: float, form: str = "S0") -> tuple[mp.mpf, mp.mpf, mp.mpf]:
    """pdf, cdf and sf, by Zolotarev's integral as Nolan (1997) gives it."""
    with mp.workdps(200):
        x, alpha, beta = mp.mpf(x), mp.mpf(alpha), mp.mpf(beta)
        if alpha == 1:  # S0 is analytic in alpha
            alpha, form = alpha + mp.mpf(10) ** -DIGITS, "S0"
        x1 = x + (beta * mp.tan(mp.pi * alpha / 2) if form == "S0" else 0) or mp.mpf(10) ** -70
        if x1 < 0:
            pdf, sf, cdf = law(-x1, alpha, -beta, "S1")
            return pdf, cdf, sf
        if alpha < 1 and beta == -1:
            return mp.mpf(0), mp.mpf(1), mp.mpf(0)
        reach = (
            2.4 * DIGITS + abs(mp.log(x1)) * max(alpha, 1) - mp.log(min(2 - alpha or 1, 1 - abs(beta) or 1))
        )
    with mp.workdps(int(DIGITS + reach / 2.3 - 2 * mp.log10(abs(alpha - 1)))):
        return _zolotarev(x1, alpha, beta, reach)


def _zolotarev(x: mp.mpf, alpha: mp.mpf, beta: mp.mpf, reach: mp.mpf) -> tuple[mp.mpf, mp.mpf, mp.mpf]:
    theta_0 = mp.atan(beta * mp.tan(mp.pi * alpha / 2)) / alpha
    length, cosine, power = mp.pi / 2 + theta_0, mp.cos(alpha * theta_0), alpha / (alpha - 1)

    def at(w: mp.mpf) -> tuple[mp.mpf, mp.mpf]:
        """log g and d theta / dw, where w is the logit of theta's place in its range."""
        share = 1 / (1 + mp.exp(-w))
        theta = length * share - theta_0
        cos_theta = mp.cos(theta)
        first = mp.log(x * cosine * cos_theta / mp.sin(alpha * length * share))
        second = mp.log(mp.cos(alpha * theta_0 + (alpha - 1) * theta) / (cos_theta * cosine))
        return power * first + second, length * share * (1 - share)

    edges = mp.linspace(-reach, reach, int(reach / 1.25))
    ends = [at(w)[0] for w in edges]
    least = mp.exp(min(ends))
    panels, sums = list(zip(edges, edges[1:], ends, ends[1:], strict=False)), [mp.mpf(0)] * 3
    while panels:
        low, high, at_low, at_high = panels.pop()
        small, large = sorted((at_low, at_high))
        if small > mp.log(least + 400) or large < -400:  # exp(-g) is 0 or 1 throughout
            mass = length * (1 / (1 + mp.exp(-high)) - 1 / (1 + mp.exp(-low)))
            sums[1 if large < -400 else 2] += mass
            continue
        bend = mp.exp(min(large, mp.log(least + 800))) - mp.exp(small)
        allowed = 1.2 if large > -3 else 1 - large / 2
        wide = high - low > 1.3 and bend > 0.01 and small < mp.log(least + 80)
        if wide or large - small > min(allowed, 12) or bend > 3 + (mp.exp(small) - least) / 2:
            middle = (low + high) / 2
            at_middle = at(middle)[0]
            panels += [(low, middle, at_low, at_middle), (middle, high, at_middle, at_high)]
            continue
        for node, weight in _rule():
            log_g, width = at((low + high) / 2 + (high - low) / 2 * node)
            g, width = mp.exp(log_g), width * weight * (high - low) / 2
            survival = mp.exp(-g)
            sums = [
                sums[0] + width * g * survival,
                sums[1] + width * survival,
                sums[2] - width * mp.expm1(-g),
            ]
    pdf, below = abs(power) / (mp.pi * x) * sums[0], 1 - length / mp.pi
    below = 0 if alpha < 1 and beta == 1 else below
    lower, upper = (sums[2], sums[1]) if alpha > 1 else (sums[1], sums[2])
    return pdf, below + lower / mp.pi, upper / mp.pi


def slopes(x: float, alpha: float, beta: float) -> list[mp.mpf]:
    """The derivatives of log f in x, alpha and beta, in S0 and inside the family, by central differences."""
    with mp.workdps(200):
        point, step = mp.matrix([x, alpha, beta]), mp.mpf(10) ** -16
        steps = [mp.matrix([step * (j == k) for j in range(3)]) for k in range(3)]
        steps[0] *= abs(x) or 1
        steps[2] *= min(1, 1e9 * abs(x)) or 1  # in S0 beta moves the peak, which may be very narrow
        return [mp.log(law(*(point + h))[0] / law(*(point - h))[0]) / (2 * mp.norm(h)) for h in steps]


def series(x: float, alpha: float, beta: float, count: int = 700) -> mp.mpf:
    """The S1 density at x > 0 by Bergstrom's and Feller's convergent series, for alpha other than 1."""
    with mp.workdps(150):
        x, alpha = mp.mpf(x), mp.mpf(alpha)
        turn = mp.atan(beta * mp.tan(mp.pi * alpha / 2))
        scale, angle = mp.cos(turn) ** (-1 / alpha), mp.pi * alpha / 2 + turn
        ratio, power = (scale / x) ** alpha if alpha < 1 else x / scale, min(alpha, 1 / alpha)
        angle /= max(alpha, 1)
        terms = (
            mp.gamma(k * power + 1) / mp.factorial(k) * (-ratio) ** k * mp.sin(k * angle)
            for k in range(1, count)
        )
        return -mp.fsum(terms) / (mp.pi * x)


def symmetric_information(alpha: float) -> list[mp.mpf]:
    """I_11, I_22, I_33 and I_23, from the inversion integrals of Theorem 2.1 taken along a ray."""
    with mp.workdps(66):
        alpha, step = mp.mpf(alpha), mp.mpf(1) / 32
        angle = mp.pi / (4 * max(alpha, 1))
        logs = [mp.mpc(u - mp.exp(-u - 3), angle) for u in mp.arange(-7.75, 6 / min(alpha, 1), step)]
        widths = [step * (1 + mp.exp(-u - 3)) for u in mp.arange(-7.75, 6 / min(alpha, 1), step)]
        totals = mp.matrix(4, 1)
        for v in mp.arange(-4, mp.asinh(70 / alpha / 3), step / 2):
            x = mp.exp(3 * mp.sinh(v))
            sums = [0, 0, 0]
            for log_t, width in zip(logs, widths, strict=True):
                log_t -= mp.log(max(x, 1))
                t, power = mp.exp(log_t), mp.exp(alpha * log_t)
                term = width * t * mp.exp(1j * t * x - power)
                sums = [sums[0] + term, sums[1] + 1j * t * term, sums[2] - power * log_t * term]
            f, by_x, by_alpha = (total.real / mp.pi for total in sums)
            by_scale = -f - x * by_x
            products = mp.matrix([by_x**2, by_scale**2, by_alpha**2, by_scale * by_alpha])
            totals += products / f * x * 3 * mp.cosh(v) * step
        return list(totals)


def statistic(y: list[float], alpha: float, beta: float, kappa: float) -> mp.mpf:
    """D of standardised data in S0, from its definition."""
    with mp.workdps(32):
        alpha, y = mp.mpf(alpha), [mp.mpf(value) for value in y]

        def integrand(t: mp.mpf) -> mp.mpf:
            skew = -2 / mp.pi * t * mp.log(t) if alpha == 1 else mp.tan(mp.pi * alpha / 2) * (t**alpha - t)
            gap = mp.fsum(mp.expj(t * value) for value in y) / len(y) - mp.exp(-(t**alpha) + 1j * beta * skew)
            return abs(gap) ** 2 * mp.exp(-kappa * t)

        end = 72 / kappa
        return 2 * len(y) * mp.quad(integrand, mp.linspace(0, end, int(end * max(map(abs, y)) / 6) + 10))
