"""Every claim that the notebooks must record once, in order, with the words that list it."""

# What the paper claims, in its own terms.
PAPER = {
    "Proposition 3.1": "(7) is the strict and unique Nash equilibrium of model (6)",
    "Proposition 3.2": "Model (2) has a strict and unique Nash equilibrium",
    "Proposition 3.3": "Under (9) and (11) the leader's cost is zero",
    "Theorem 3.1": "Under (12) the price (9) gives a perfect Stackelberg equilibrium",
    "Corollary 3.1": "Under (13) and (14) renewable energy meets all demand",
    "Theorem 3.2": "Under (17) a prediction error costs the leader (18)",
    "Lemma 4.1": "A follower's cost is the strictly convex quadratic (21)",
    "Lemma 4.2": "The followers' conditions (22) have the one solution (7)",
    "Lemma 4.3": "Banach: a contraction has one fixed point",
    "Lemma 4.4": "The sequential best response (23) is a contraction",
    "Lemma 4.5": "Rosen: a condition for a unique Nash equilibrium",
    "Lemma A.1": "In model (6) a follower's best response is (42)",
    "Lemma A.2": "Some matrix norm is close to the spectral radius",
    "Figure 2": "An example of a perfect Stackelberg equilibrium",
    "Figure 3": "An example in which renewable energy meets all demand",
    "Figure 4": "One day's curves, under four sampling numbers",
    "Figure 5": "A numerical equilibrium where (12) does not hold",
    "Table II": "The leader's cost (18) under four sampling numbers",
    "Algorithm 1": "Best responses in turn find the Nash equilibrium",
    "Algorithm 2": "A search finds the optimal price where (12) does not hold",
    "Remark 1": "The optimal price is stable, and maximises social benefits",
    "Remark 2": "Corollary 3.1 can size a hydrogen plant",
    "Exactness of (27)": "The leader's problem (1) can be rewritten as (27)",
    "Uniqueness in (27)": "Problem (27) has a unique optimal solution",
    "Shorter slots lower the cost": "Half the slot length leaves about a quarter of the cost",
    "Fast convergence": "In Figure 5 the cost converges quickly",
    "Social benefit": "A constant controllable supply maximises social benefits",
    "First optimal formula": "No optimal pricing formula came before this one",
}

# The book's own results: a name, and what the result says.
OWN = {
    "Book result A": ("The potential", "The users' equilibrium is the minimum of one function"),
    "Book result B": (
        "Every sweep shrinks the error",
        "The step that Lemma 4.4 only asserts is true",
    ),
    "Book result C": ("The reachable totals", "Which loads the users can take together"),
    "Book result D": (
        "When the supply can be flat",
        "The exact condition, which is weaker than (12)",
    ),
    "Book result E": ("The best total", "The reachable load with the least cost"),
    "Book result F": ("The exact price", "A tariff under which the users choose the best total"),
    "Book result G": ("The lowest exact price", "The lowest prices that reach the best total"),
    "Book result H": (
        "When no forecast is needed",
        "When a price set from the present makes the supply flat",
    ),
    "Book result I": ("The cost of market power", "A bound on what a price with no forecast loses"),
    "Book result J": (
        "The exact price with stays",
        "The exact price for users who arrive and leave",
    ),
    "Book result K": (
        "The floor under random supply",
        "The least expected cost, and a tariff that can reach it",
    ),
    "Book result L": (
        "A battery as a player",
        "The exact price with a battery, and the size that it needs",
    ),
    "Book result M": ("Rival suppliers", "The equilibria among several suppliers"),
    "Book result N": ("The clip formula", "A user's best response when there are caps"),
}

REQUIRED = [*PAPER, *OWN]

# What we would ask of the authors, the weightiest first, and the claims that call for it.
CORRECTIONS = {
    "Present (27) as a lower bound on the leader's cost, and say when the search stops": [
        "Exactness of (27)",
        "Algorithm 2",
    ],
    "Give Table II as power too, since the fall that it shows is mostly a change of unit": [
        "Shorter slots lower the cost"
    ],
    "Prove that the spectral radius is below 1, which is true but only asserted": ["Lemma 4.4"],
    "Prove convergence when the users have bounds, which is true but not shown": ["Algorithm 1"],
    "Define social benefit, and say what happens if the constant supply is negative": [
        "Social benefit",
        "Remark 1",
    ],
    "Give the data of the figures, the users' bounds for Table II and the search's tolerance": [
        "Table II",
        "Fast convergence",
    ],
    "Repeat the hypothesis that the price's denominator is positive": [
        "Proposition 3.3",
        "Lemma 4.4",
        "Lemma A.1",
    ],
    "A formality: say that the metric space is not empty": ["Lemma 4.3"],
}
