"""Markovian lifts of Volterra Brownian motion: exact errors, fast samplers, rough Bergomi.

The public interface is `__all__` here and in `roughlift.plots`. Other modules are internal.
"""

from roughlift.bergomi.model import RoughBergomi
from roughlift.errors import l2_error
from roughlift.geometric import carmona_coutin_montseny_lift, geometric_lift
from roughlift.lift import Lift
from roughlift.optimal import optimal_lift, smallest_lift
from roughlift.paths import coupled_paths, field_paths
from roughlift.rates import fit_rate
from roughlift.rivals import alfonsi_kebaier_lift, bayer_breneis_lift
from roughlift.samplers import sampler
from roughlift.storage import load_lift, save_lift

__version__ = "1.0.0"

__all__ = [
    "Lift",
    "RoughBergomi",
    "alfonsi_kebaier_lift",
    "bayer_breneis_lift",
    "carmona_coutin_montseny_lift",
    "coupled_paths",
    "field_paths",
    "fit_rate",
    "geometric_lift",
    "l2_error",
    "load_lift",
    "optimal_lift",
    "sampler",
    "save_lift",
    "smallest_lift",
]
