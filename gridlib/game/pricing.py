"""The leader's price rule."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from numpy.typing import ArrayLike

from gridlib.arrays import Array
from gridlib.errors import InputError, PandasIndex, as_vector
from gridlib.game.arguments import (
    is_one_number,
    read_lists,
    require_positive,
    require_same_length,
    set_fields,
)
from gridlib.labels import NO_LABELS, Labels, as_labels, first_index, require_fit, shared_index


@dataclass(frozen=True, init=False, eq=False)
class Tariff:
    """The leader's price rule (28): ``price(t) = (flexible(t) + offset(t)) / scale(t)``.

    Parameters
    ----------
    offset, scale
        The paper's r~(t) and w~(t) > 0, as energy per slot. The offset moves a slot's price up or
        down. The scale is the energy that raises it by 1. One of the two may be a single number,
        which serves all slots. A Series lends its index to the tariff, which must then fit the
        index of any game or total that it meets.
    labels
        The index ``labels.slots``, as for a ``Game``. A tariff that gridlib makes for a game has
        that game's. To post it on another day, use ``Tariff(tariff.offset, tariff.scale)``.

    References
    ----------
    Equation (28) of arXiv:2407.09948, which is the price (4) in the notation (5).

    Examples
    --------
    >>> from gridlib import Tariff
    >>> Tariff(offset=[1, 2], scale=[2, 4]).price([3, 2])
    array([2., 1.])
    """

    offset: Array
    scale: Array
    labels: Labels = field(default=NO_LABELS, kw_only=True, repr=False)

    def __init__(
        self,
        offset: ArrayLike,
        scale: ArrayLike,
        labels: Labels | Mapping[str, PandasIndex] | None = NO_LABELS,
    ) -> None:
        self._take(offset, scale, labels)

    def __post_init__(self) -> None:
        """A subclass that is a dataclass has an ``__init__`` that only stores its arguments."""
        self._take(self.offset, self.scale, self.labels)

    def _take(
        self, offset: ArrayLike, scale: ArrayLike, labels: Labels | Mapping[str, PandasIndex] | None
    ) -> None:
        given = {"offset": offset, "scale": scale}
        inherited = as_labels(labels)
        listed = "scale" if is_one_number(offset) else "offset"
        read = read_lists("slot", given, listed, first_index("slot", given, inherited))
        slots = shared_index("slot", given, read["scale"].size, inherited)
        mend = "give a positive scale, so that the price rises with demand"
        require_positive("scale", read["scale"], "slot", mend, "make it 1e-100 or more", slots)
        set_fields(self, {**read, "labels": Labels(slots)})

    def price(self, flexible: ArrayLike) -> Array:
        """The price at a total that the flexible users might take.

        Parameters
        ----------
        flexible
            The users' total in each slot.

        Returns
        -------
        numpy.ndarray
            The price in each slot, shape (T,).
        """
        total = as_vector("flexible", flexible, "slot")
        require_same_length("slot", "flexible", total, "scale", self.scale)
        require_fit("slot", "the tariff", self.labels, {"flexible": flexible})
        return (total + self.offset) / self.scale


def require_tariff(name: str, tariff: object) -> None:
    """Raise unless the argument ``name`` is a ``Tariff``."""
    if not isinstance(tariff, Tariff):
        raise InputError(
            f"{name} is not a tariff, but of type {type(tariff).__name__}: give a "
            "Tariff(offset, scale), or pass fixed prices to gridlib.fixed_price_response."
        )
