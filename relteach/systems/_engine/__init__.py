"""The decision-diagram engine behind every system.

A decision diagram asks about one component after another, "does it work?", and ends at
*the system works* or *the system has failed*. It is the pivotal decomposition, with equal
remainders stored once. That sharing is why 50-out-of-100 takes 2,550 nodes and not 2¹⁰⁰ rows.

A system arrives as a `circuit` of `rules`. `splitting` finds its `modules`, and `building` gives
each a `diagram`, by `attempts` in several `orders`. `evaluation` and `chain_rule` then find
probabilities, and `families` finds minimal sets. `builder` is the place to start reading.

Reference: R. E. Bryant, IEEE Transactions on Computers C-35 (1986), 677–691.
"""
