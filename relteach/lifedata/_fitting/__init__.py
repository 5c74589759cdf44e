"""The engine behind the fits. `_likelihood.py`, one level up, holds the plain definition.

`sample` sorts the rows by kind and centres them. `laws` and `gamma_law` give one row's
log-likelihood with its derivatives, `totals` adds the rows up, and `newton` climbs, once
`existence` has shown that there is a top. `uncertainty` turns the top into bounds. The models are
`regression`, of which a plain fit is the case without stresses, `minimum_life` and `mixture`.
"""
