"""The 5G NR LDPC codes of 3GPP TS 38.212."""
