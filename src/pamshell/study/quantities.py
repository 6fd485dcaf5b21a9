"""What a study's keys and its tables' columns are called in print, with formulas between `$`."""

import re
from collections.abc import Container

BITS_1D, BITS_4D = "bit/1D-symbol", "bit/4D-symbol"
_NAMES = {
    "n": "Block length $n$",
    "p": "Amplitudes $p$",
    "k": "Type classes $k$",
    "bits": "Bits per word",
    "code.rate": "Shaping rate (bit/amplitude)",
    "code.energy": "Energy per word",
    "energy": "Mean energy per symbol",
    "net_rate": f"Net rate ({BITS_1D})",
    "snr_db": "SNR (dB)",
    "snr_norm_db": r"$\mathrm{SNR}_\mathrm{norm}$ (dB)",
    "ebn0_db": "$E_b/N_0$ (dB)",
    "nli_snr_db": "Signal to nonlinear interference (dB)",
    "transceiver_snr_db": "Transceiver SNR (dB)",
    "launch_dbm": "Launch power per channel (dBm)",
    "span_km": "Span length (km)",
    "baud_gbd": "Symbol rate (GBd)",
    "spacing_ghz": "Channel spacing (GHz)",
    "every": "Spacing (symbols)",
    "rolloff": "Roll-off",
    "loss_db_km": "Attenuation (dB/km)",
    "dispersion_ps_nm_km": "Dispersion (ps/nm/km)",
    "gamma_w_km": r"$\gamma$ (1/W/km)",
    "bler": "Block error rate",
    "fer": "Frame error rate",
    "ber": "Bit error rate",
    "ngmi": "NGMI",
    "ldpc_n": "LDPC code length",
    "ldpc_k": "LDPC message bits",
    "cpu_ms_per_frame": "CPU time per frame (ms)",
    "dsp": "Receiver DSP",
}
_RATES = {"rate": "Rate", "gmi": "GMI", "gain": "Gain", "bias": "Bias"}
# What `rate` means, by a column that only such tables have.
_RATE_NAMES = {"receiver": "Net rate", "link": "Rate", "method": "Mutual information"}
_RATE_NAMES |= {"demapper": "BMD rate"}
_UNITS = {"db": "dB", "dbm": "dBm", "km": "km", "khz": "kHz", "mhz": "MHz", "ghz": "GHz"}
_SYMBOLS = {"n": "$n$", "p": "$p$", "k": "$k$"}


def literal(text: str) -> str:
    """A user's text, safe from Matplotlib's maths parser."""
    return text.replace("$", r"\$")


def axis_name(column: str, table: Container[str] | None = None) -> str:
    """With its unit. Rates on a fibre, whose tables name a link, are per 4D symbol."""
    on_fibre = table is not None and "link" in table
    if column == "rate" and table is not None:
        name = next((name for mark, name in _RATE_NAMES.items() if mark in table), "Rate")
        return f"{name} ({BITS_4D if on_fibre else BITS_1D})"
    if column in _RATES:
        return f"{_RATES[column]} ({BITS_4D if on_fibre else BITS_1D})"
    if column == "snr_db" and on_fibre:
        return "Effective SNR (dB)"
    key = column if column in _NAMES else column.rpartition(".")[2]
    if key in _NAMES:
        return _NAMES[key]
    words = literal(key).split("_")
    unit = f" ({_UNITS[words.pop()]})" if len(words) > 1 and words[-1] in _UNITS else ""
    return " ".join(words).capitalize() + unit


def setting(key: str, value: object) -> str:
    """A swept value in a legend or a title.

    >>> setting("n", 8), setting("span_km", 160.0), setting("code.rate", "3/2")
    ('$n$ = 8', 'span length 160 km', 'rate 3/2')
    """
    text = literal(f"{value:.6g}" if isinstance(value, float) else str(value))
    text, key = text.replace("-", "\N{MINUS SIGN}", text[0] == "-"), key.rpartition(".")[2]
    if key in _SYMBOLS:
        return f"{_SYMBOLS[key]} = {text}"
    whole = key.capitalize() if key in (*_RATES, "energy", "bits") else axis_name(key)
    name, _, unit = whole.removesuffix(")").partition(" (")
    name = name if re.match(r".[A-Z]", name) else name[0].lower() + name[1:]
    return f"{name} {text} {unit}".strip()
