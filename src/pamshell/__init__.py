"""Short constant-energy codes for probabilistic amplitude shaping.

The names below are the public interface; docs/library.md describes them.
"""

from pamshell.channels.fibre.api import Fibre
from pamshell.codes.boltzmann import boltzmann_composition
from pamshell.codes.ideal import IdealSource
from pamshell.codes.plugin import PluginShaper
from pamshell.codes.shell import ShellCode
from pamshell.codes.spreading import Spreading
from pamshell.demap.api import demap
from pamshell.errors import InputError, LimitError
from pamshell.ldpc.code import Ldpc, NRLdpc
from pamshell.link.api import simulate_bler
from pamshell.lists.decode import list_decode
from pamshell.pipeline.frames import load
from pamshell.rates.bmd import bmd_rate
from pamshell.rates.fibre_snr import fibre_snr
from pamshell.rates.information import mutual_information

__version__ = "1.2.0"
__all__ = [
    "Fibre",
    "IdealSource",
    "InputError",
    "Ldpc",
    "LimitError",
    "NRLdpc",
    "PluginShaper",
    "ShellCode",
    "Spreading",
    "bmd_rate",
    "boltzmann_composition",
    "demap",
    "fibre_snr",
    "list_decode",
    "load",
    "mutual_information",
    "simulate_bler",
]
