"""Write eise_matrices.json: A, H and J of Theorem 2.2 as printed, by mpmath at 30 digits (two minutes).

The double integrals use one fixed tanh-sinh rule in each variable, over the triangle t < s, whose edges hold
the kinks. `error` is the largest relative change in H when the step of that rule is made half again as long.
"""

import json
from pathlib import Path

import mpmath as mp

CASES = [(1.5, 2.5, 1.0), (0.6, 1.0, 1.0), (1.8, 5.0, 1.8)]  # alpha, nu, index


def unit_rule(step):
    """Tanh-sinh on (0, 1): each node, 1 minus it, and its weight."""
    count = int(3.4 / step)
    for k in range(-count, count + 1):
        odds = mp.exp(mp.pi * mp.sinh(k * step))
        yield odds / (1 + odds), 1 / (1 + odds), step * mp.pi * mp.cosh(k * step) * odds / (1 + odds) ** 2


def matrices(alpha, nu, index, step):
    def cf(t):
        return mp.exp(-(t**alpha))

    def weight(t):
        return mp.exp(-nu * t**index)

    def factors(t):
        return mp.matrix([t, alpha * t**alpha, t**alpha * mp.log(t)]) * cf(t)

    A, half = mp.zeros(3), mp.zeros(3)
    entries = [(0, 0), (1, 1), (1, 2), (2, 1), (2, 2)]
    for j, k in entries:
        A[j, k] = 2 * mp.quad(
            lambda t, j=j, k=k: factors(t)[j] * factors(t)[k] * weight(t), [0, 1, 4, 16, mp.inf]
        )

    rule = list(unit_rule(step))
    for low, high in ((0, 1), (1, (80 / nu) ** (1 / index))):
        for node, _, ds in rule:
            s, inner = low + (high - low) * node, mp.zeros(3, 1)
            for fraction, rest, dt in rule:
                t = s * fraction
                near, far = cf(s * rest), cf(s + t)
                odd, even = (near - far) / 2, (near + far) / 2 - cf(s) * cf(t)
                at_t = factors(t) * (weight(t) * s * dt)
                inner += mp.matrix([odd * at_t[0], even * at_t[1], even * at_t[2]])
            at_s = factors(s) * (weight(s) * (high - low) * ds)
            for j, k in entries:
                half[j, k] += at_s[j] * inner[k]
    H = 4 * (half + half.T)
    return {"A": A, "H": H, "J": A**-1 * H * A**-1}


def main():
    mp.mp.dps = 30
    records = []
    for case in CASES:
        fine, coarse = (matrices(*map(mp.mpf, case), mp.mpf(1) / count) for count in (24, 16))
        error = max(abs(a / b - 1) for a, b in zip(coarse["H"], fine["H"], strict=True) if b)
        record = dict(zip(("alpha", "nu", "index"), case, strict=True), error=float(mp.nstr(error, 2)))
        records.append(
            record | {name: [[float(x) for x in row] for row in m.tolist()] for name, m in fine.items()}
        )
    lines = ",\n".join(map(json.dumps, records))
    Path(__file__).with_suffix(".json").write_text(f"[\n{lines}\n]\n")


if __name__ == "__main__":
    main()
