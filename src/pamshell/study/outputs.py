"""The files that a study makes, and how its curves look."""

from pamshell.errors import InputError
from pamshell.study.curves import Json, Resolved
from pamshell.study.model import Study

_CODE_FIGURES = {
    "fig01_pas": "The PAS link.",
    "fig06_trellis": "The energy trellis of the (8, 32, 3) code.",
    "fig07_classes": "The rate of the k largest type classes, against that of the complete code.",
    "table1": "The three largest type classes of the (50, 530, 4) code.",
}
_MURTY_FIGURES = {
    "fig08_matching": "Murty's algorithm: the weights of the example, and their best matching.",
    "fig09_enumerations": "Two ways to number that matching's edges.",
    "fig10_cells_unordered": "The cells of the first numbering.",
    "fig11_cells_ordered": "The cells of the ordered numbering.",
    "fig12_cell_solutions": "The best matching of each of those cells.",
    "fig13_subcells": "Cell 1, partitioned in turn.",
    "fig14_subcell_solutions": "The best matching of each of its parts.",
}
_LENGTH_FIGURES = {"extra_block_length": "Rate loss and gap to capacity against block length."}


def code_files(study: Study) -> list[str]:
    tables = ["codes", *["block_length"] * bool(study.block_length)]
    tables += ["class_rates", "table1"] * study.paper
    return ["codes.h5", *(f"{name}.csv" for name in tables)]


def stage_files(stage: str) -> list[str]:
    second = "thresholds" if stage == "bler" else "references"
    return [f"{stage}.h5", f"{stage}.csv", f"{stage}_{second}.csv"]


def notebooks(resolved: Resolved) -> dict[str, tuple[list[str], list[str]]]:
    """For each notebook: the jobs whose files it reads, and the figures that it draws."""
    found = {
        stage: (["codes", f"merge_{stage}"], list(figures))
        for stage, figures in resolved.figures.items()
        if figures
    }
    if resolved.study.paper:
        found["codes"] = (["codes", "trellis"], list(_CODE_FIGURES))
        found["murty"] = (["codes"], list(_MURTY_FIGURES))
    if resolved.study.block_length:
        found["block_length"] = (["codes"], list(_LENGTH_FIGURES))
    names = [name.lower() for _, figures in found.values() for name in figures]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"two figures are named {twice[0]}")
    return found


def looks(resolved: Resolved) -> Json:
    """Labels and colours. They reach the notebooks as a parameter, and no artifact."""
    receivers = []
    for name, spec in resolved.receiver_specs.items():
        unnamed = f"{spec.layout}, {spec.decoder}"
        receivers.append([name, spec.label or (name if resolved.study.receivers else unnamed)])
    return {
        "codes": [
            [name, code.label or name, code.colour] for name, code in resolved.study.codes.items()
        ],
        "receivers": receivers,
    }


def captions(study: Study) -> dict[str, str]:
    own: dict[str, str] = {}
    for stage in (study.mi, study.bmd, study.bler):
        figures = stage.figures if stage and stage.figures else {}
        own |= {name: figure.caption for name, figure in figures.items() if figure}
    return _CODE_FIGURES | _MURTY_FIGURES | _LENGTH_FIGURES | own
