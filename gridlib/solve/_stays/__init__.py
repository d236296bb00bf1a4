"""All that only games with stays need.

``entries``
    One number for each slot of each stay, in place of a table of users by slots.
``users``
    The users' exact answers to given prices. With Newton's method, that solves Nash.
``links``
    The linear system of every step.
``program``
    The leader's problem as one quadratic program.
``active_set``, ``interior_point``
    A quick method for that program, and a steady one.
``optimum``
    Runs the two in turn, and checks their answer.
``lowest``
    The lowest price that reaches the optimum.
"""
