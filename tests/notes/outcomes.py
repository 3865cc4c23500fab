"""What the tests of `check` share: a short way to write a matrix, and one word for each outcome."""

from symrot.notes.judge import trial

# A skip is named by its class of reason, so that an equation which stops being read is noticed.
SKIPS = {
    trial.CONDITION: "condition",
    trial.APPROXIMATION: "approximation",
    trial.UNDECLARED: "undeclared",
    trial.DOUBTFUL: "doubtful",
    trial.UNREAD: "unread",
}


def summary(outcomes):
    """Return a word for each equation: its status, or for a skip its class of reason."""
    return " ".join(SKIPS[x.why] if x.status == "skipped" else x.status for x in outcomes)


def matrix(rows):
    return r"\begin{bmatrix} " + rows.replace(",", " & ").replace(";", r" \\ ") + r" \end{bmatrix}"
