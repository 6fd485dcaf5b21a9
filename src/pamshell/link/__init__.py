"""The PAS frame, the AWGN channel and the receiver."""
