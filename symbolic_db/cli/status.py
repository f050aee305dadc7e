"""The exit statuses."""

DONE, REFUTED, BAD_INPUT, UNDECIDED = range(4)
INTERNAL_ERROR, INTERRUPTED = 70, 130
OF_VERDICT = {"proved": DONE, "refuted": REFUTED, "undecided": UNDECIDED}
