"""The certificate of a report, and `recheck` with the search for laws at hand. `proof.certificates` does the work."""

from __future__ import annotations

from ..proof import certificates
from ..proof.certificates import CERTIFICATE_BYTES, OUT_OF_TIME, Recheck
from .proving import search_laws
from .results import Report

__all__ = ["CERTIFICATE_BYTES", "OUT_OF_TIME"]


def certificate(report: Report, program: str, given: str = "") -> str:
    """Return the text of the certificate for a program whose claims were all proved."""
    return certificates.certificate([claim._judgement for claim in report.claims], program, given)


def recheck(text: str, name: str = "the certificate", timeout: float | None = None) -> Recheck:
    """Return whether a certificate is confirmed. Raise FileError if the text is no certificate at all."""
    return certificates.recheck(text, name, timeout, search_laws)
