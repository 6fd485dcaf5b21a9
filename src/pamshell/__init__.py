"""Short constant-energy codes for probabilistic amplitude shaping."""

from pamshell.codes.shell import ShellCode
from pamshell.codes.spreading import Spreading
from pamshell.demap.api import demap
from pamshell.errors import InputError, LimitError
from pamshell.ldpc.code import NRLdpc
from pamshell.link.api import simulate_bler
