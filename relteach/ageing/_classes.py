"""The twelve ageing classes, and the diagram of implications between them."""

OPPOSITE = {
    "ILR": "DLR",
    "IFR": "DFR",
    "IFRA": "DFRA",
    "NBU": "NWU",
    "DMRL": "IMRL",
    "NBUE": "NWUE",
}
"""Each way of wearing out, and the matching way of improving with age."""

CLASSES = (*OPPOSITE, *OPPOSITE.values())
"""The six classes of wearing out and then their opposites, each before all that it implies."""

_OF_WEAR = (
    ("ILR", "IFR"),
    ("IFR", "IFRA"),
    ("IFRA", "NBU"),
    ("NBU", "NBUE"),
    ("IFR", "DMRL"),
    ("DMRL", "NBUE"),
)
IMPLICATIONS = (*_OF_WEAR, *((OPPOSITE[a], OPPOSITE[b]) for a, b in _OF_WEAR))
"""The arrows of the diagram, as pairs: a life in the first class is in the second."""

_IN_SPANISH = "RVC TFC TFMC MNU VRMD MNUE RVD TFD TFMD PNU VRMC PNUE"
FROM_SPANISH = dict(zip(_IN_SPANISH.split(), CLASSES, strict=True))
