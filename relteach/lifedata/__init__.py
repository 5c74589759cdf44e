"""Life data: censored samples, and the models and estimates that they give."""

from relteach.lifedata._data import LifeData

__all__ = ["LifeData"]
