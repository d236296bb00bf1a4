"""The paper's symbols, and the definitions that more than one chapter needs.

Chapters import all of them with a star. Each is shown, and explained, where the book first uses it.
"""

from sympy import Eq, KroneckerDelta

from gridlib.symbolic.terms import T, as_written, define, index, n, total, unknown

i, j, k = index("i", n), index("j", n), index("k", n)
t, s = index("t", T), index("s", T)
p, q = index("p", T - 1), index("q", T - 1)

w, r = unknown("w(%s)", T), unknown("r(%s)", T)
w_tilde = unknown(r"\tilde w(%s)", T, positive=True)
r_tilde = unknown(r"\tilde r(%s)", T)
g = unknown("g_{%s}", n, positive=True)
cap = unknown(r"\nu_{%s}^{\max}", n, positive=True)
nu = unknown(r"\nu_{%s}(%s)", n, T)
level = unknown(r"\lambda_{%s}", n)
move = unknown("z(%s)", T)

with as_written():
    # The game: (1), (2) and (28).
    g_N = define(r"g_{\mathcal N}", (), total(g(j), j))
    nu_N = define(r"\nu_{\mathcal N}(%s)", (t,), total(nu(j, t), j))
    W = define(r"\tilde W", (), total(w_tilde(s), s))
    R = define(r"\tilde R", (), total(r_tilde(s), s))
    price = define(r"\pi(%s)", (t,), (nu_N(t) + r_tilde(t)) / w_tilde(t))
    bill = define("u_{%s}^f", (i,), total(price(t) * nu(i, t), t))
    supply = define("c(%s)", (t,), nu_N(t) + r(t) - w(t))
    mean_supply = define(r"\bar c", (), 1 / T * total(supply(s), s))
    leader_cost = define("u^l", (), 1 / T * total((supply(t) - mean_supply) ** 2, t))
    on_demand = Eq(total(nu(i, t), t), g(i))

    # One user: (19) and (42).
    others = define(r"\nu_{-%s}(%s)", (i, t), total(nu(j, t), j, skip=i))
    h = define("h_{%s}(%s)", (i, t), (others(i, t) + r_tilde(t)) / w_tilde(t))
    marginal = define("m_{%s}(%s)", (i, t), price(t) + nu(i, t) / w_tilde(t))
    alpha = define(r"\alpha_{%s}", (i,), (g_N + g(i) + R) / (2 * W))
    best_reply = define(
        r"\bar\nu_{%s}(%s)", (i, t), alpha(i) * w_tilde(t) - (others(i, t) + r_tilde(t)) / 2
    )

    # User i alone adds a move to their schedule, and still meets their demand.
    balanced = Eq(total(move(t), t), 0)
    bill_change = define(
        r"\Delta u_{%s}^f",
        (i,),
        total((price(t) + move(t) / w_tilde(t)) * (nu(i, t) + move(t)), t) - bill(i),
    )

    # The paper's matrices, in the first T - 1 slots: (20), (34), (38) and the left side of (22).
    C = define("C_{%s%s}", (p, q), KroneckerDelta(p, q) / w_tilde(p) + 1 / w_tilde(T))
    mu = define(r"\mu_{%s}(%s)", (i, p), h(i, p) - h(i, T) - 2 * g(i) / w_tilde(T))
    g_tilde = define(
        r"\tilde g_{%s}(%s)",
        (i, p),
        (g_N + g(i) + r_tilde(T)) / w_tilde(T) - r_tilde(p) / w_tilde(p),
    )
    C_inverse = define(
        "C^{-1}_{%s%s}", (p, q), KroneckerDelta(p, q) * w_tilde(p) - w_tilde(p) * w_tilde(q) / W
    )
    gradient = define("G_{%s}(%s)", (i, p), 2 * total(C(p, q) * nu(i, q), q) + mu(i, p))

    # The equilibrium without bounds, (7), as the paper prints it.
    _tilt = r_tilde(s) / w_tilde(s) - r_tilde(t) / w_tilde(t)
    uncapped = define(
        r"\nu^\circ_{%s}(%s)",
        (i, t),
        w_tilde(t) / W * g(i) + 1 / ((n + 1) * W) * total(w_tilde(s) * w_tilde(t) * _tilt, s),
    )

    # The optimal price: the target in (10), and the schedules (11).
    w_star = define(r"\tilde w^*(%s)", (t,), g_N / T + w(t) - r(t) + 1 / T * total(r(s) - w(s), s))
    nu_star = define(r"\nu^*_{%s}(%s)", (i, t), g(i) / g_N * w_star(t))

    # The surplus less its mean, and the variance in (18).
    swing = define("e(%s)", (t,), w(t) - r(t) - 1 / T * total(w(s) - r(s), s))
    surplus_variance = define(r"\operatorname{Var}(w - r)", (), 1 / T * total(swing(t) ** 2, t))
