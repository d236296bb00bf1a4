"""All that only games with stays need.

``entries``
    One number for each slot of each stay, in place of a table of users by slots.
``users``
    The users' exact answers to given prices. With Newton's method, that solves Nash.
``links``
    The linear system of every step.
``active_set``, ``multipliers``, ``lowest``
    The leader's problem in three parts: a quick start, the exact optimum, and the lowest price.
"""
