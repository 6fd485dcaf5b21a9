"""What `design` and `code` say about a code."""

import math
from decimal import Decimal
from typing import Any

import numpy as np

from pamshell import limits
from pamshell.codes import boltzmann, counting
from pamshell.codes.shell import ShellCode
from pamshell.commands import printing
from pamshell.commands.naming import flags
from pamshell.trellis.build import state_count

_EXACT_WORK = 500_000  # n × levels × p


def sent_energy(code: ShellCode) -> float:
    """`code.sent_energy`, whose exact integers take minutes for a long sphere code."""
    quick = code.n * code._level * code.p <= _EXACT_WORK
    if code.kind != "sphere" or quick or code.size == 2**code.bits:
        return code.sent_energy
    return code.n + 8 * first_words_level(code.n, code.p, code._level, 2**code.bits / code.size)


def first_words_level(n: int, p: int, level: int, share: float) -> float:
    """The mean level of the first `share` of a sphere's words, in floating point.

    Those words are whole subtrees off one path, as in `counting.first_words_counts`. A subtree is
    counted by an FFT under the Boltzmann distribution, whose peak lies where the words are.
    """
    steps = np.array(counting.steps(p))
    exponent = min(boltzmann.exponent(1 + 8 * level / n, p), 0.0)
    shares = np.exp(boltzmann.log_distribution(exponent, p))
    # Beyond this length there is too little probability to wrap around.
    length = 1 << int(min(n * steps[-1], 2 * level + 64 * steps[-1])).bit_length()
    spectrum = np.fft.rfft(np.bincount(steps, shares), length)
    decay = np.exp(8 * exponent * np.arange(level + 1))

    def subtree(tails: Any, room: int) -> Any:
        return tails[: room + 1] * decay[room::-1]  # its words at each level, up to a factor

    wanted = left = share * subtree(np.fft.irfft(spectrum**n, length), level).sum()
    total, used, prefix = 0.0, 0, 1.0
    for depth in range(1, n + 1):
        tails = np.fft.irfft(spectrum ** (n - depth), length)
        for a in np.flatnonzero(steps <= level - used):
            words = prefix * shares[a] * subtree(tails, level - used - steps[a])
            if words.sum() > left:
                break
            left -= words.sum()
            total += words @ (used + steps[a] + np.arange(len(words)))
        used, prefix = used + steps[a], prefix * shares[a]
        if left < 1e-12 * wanted or words.sum() < 1e-12 * wanted:
            break
    return float(total / (wanted - left))


def facts(code: ShellCode) -> dict[str, Any]:
    """The keys are those of `--json`."""
    energy = sent_energy(code)
    ideal = boltzmann.boltzmann_composition(code.n, energy, code.p) / code.n
    countable = code._level <= limits.SHELL_LEVELS
    own = state_count(code, True) if countable or code._classes else None
    return {
        "kind": code.kind,
        "flags": flags(code),
        "n": code.n,
        "p": code.p,
        "energy": code.energy,
        "sent_energy": energy,
        "size": f"{Decimal(code.size):f}",  # as text: most JSON readers round long integers
        "log2_size": math.log2(code.size),
        "bits": code.bits,
        "rate": code.bits / code.n,
        "rate_loss": boltzmann.entropy_bits(ideal) - code.bits / code.n,
        "classes": code.class_count,
        "composition": code.composition.tolist(),
        "energy_trellis_states": state_count(code, False) if countable else None,
        "trellis_states": own,
        "trellis_states_is_bound": len(code._classes) > 1 and (own or 0) > limits.TRELLIS_STATES,
    }


def own_states(known: dict[str, Any]) -> str:
    return "<= " * known["trellis_states_is_bound"] + printing.count(known["trellis_states"])
