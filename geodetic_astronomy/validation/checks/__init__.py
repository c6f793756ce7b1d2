"""The checks, one module per subject. The runner finds every module here."""
