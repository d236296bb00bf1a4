"""The paper's numbered equations, by its sections, each with a few words on what it is."""

SECTIONS = {
    "model": {
        "1": "The leader's problem: the least variance of the controllable supply",
        "2": "The followers' game: each user's least cost, within their bounds",
    },
    "results": {
        "3": "What a Nash equilibrium is",
        "4": "The price, with two adjustable factors",
        "5": "The adjusted supply and demand",
        "6": "The followers' game without bounds",
        "7": "Its Nash equilibrium",
        "8": "The optimal factors",
        "9": "The optimal pricing formula",
        "10": "The adjusted supply and demand under that formula",
        "11": "The users' strategies under that formula",
        "12": "The condition of Theorem 3.1: (11) is positive, and within the users' bounds",
        "13": "The first condition of Corollary 3.1: the surplus fits the users' bounds",
        "14": "The second condition of Corollary 3.1: renewable energy equals demand",
        "15": "The price with a prediction",
        "16": "The prediction error",
        "17": "The condition of Theorem 3.2",
        "18": "The leader's cost under a prediction error",
    },
    "proofs": {
        "19": "A strategy without its last slot, and the price without one user",
        "20": "The vector and the matrix of a user's cost",
        "21": "A user's cost as a quadratic function",
        "22": "The condition for its minimum",
        "23": "The sequential best response mapping",
        "24": "At a Nash equilibrium, each strategy is a best response",
        "25": "The midpoint of two strategies costs no less than the equilibrium",
        "26": "The Nash equilibrium under a prediction",
    },
    "numerical": {
        "27": "The leader's problem with the price left out. It is "
        "[not the same](claims.md#the-claims-that-fail) as (1)",
        "28": "The price in the adjusted supply and demand",
        "29": "The aim of Algorithm 2: the users' total solves (27). It can be out of reach",
    },
    "appendix": {
        "30": "A user's cost, split into its linear and its quadratic part",
        "31": "The derivatives of the linear term",
        "32": "The gradient and the Hessian of a user's cost",
        "33": "The price without one user, in the last slot",
        "34": "The vector of (20), in terms of the other users' strategies",
        "35": "One user's condition (22) as a linear equation",
        "36": "All users' conditions as one linear system",
        "37": "Its solution, with an inverse matrix",
        "38": "That inverse, by the Sherman–Morrison formula",
        "39": "The bracket in (37), worked out",
        "40": "The equilibrium in all slots but the last",
        "41": "A sum that gives the last slot",
        "42": "A user's best response without bounds",
        "43": "The minimum of one user's cost, with an inverse matrix",
        "44": "The best responses of all users in turn",
        "45": "The same as one affine mapping",
        "46": "A norm of its matrix that is close to the spectral radius",
        "47": "The norm in which the mapping contracts",
    },
}
WORDS = {number: words for section in SECTIONS.values() for number, words in section.items()}
# Definitions, problems and hypotheses, which claim nothing.
DEFINITIONS = set(map(str, [*range(1, 7), 8, *range(12, 18), 19, 20, 23, 29, 47]))
