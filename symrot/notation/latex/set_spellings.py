r"""How LaTeX spells the sets that have names of their own. A new group is one row."""

from __future__ import annotations

# By the set's name in the plain notation. The first spelling is the one that is written, and all are read.
# Fonts, braces and spaces do not count in reading, so `\mathrm{SO}(3)` covers `SO(3)` and `\mathbb{SO}(3)` too.
SET_SPELLINGS: dict[str, tuple[str, ...]] = {
    "R": (r"\mathbb{R}",),
    "Z": (r"\mathbb{Z}",),
    "Quat": (r"\mathbb{H}",),
    "S2": ("S^{2}",),
    "S3": ("S^{3}", "H_1"),
    "SO2": (r"\mathrm{SO}(2)",),
    "SO3": (r"\mathrm{SO}(3)", "SO3", "SO_3", "SO_3(R)", "SO(3, R)"),
    "O3": (r"\mathrm{O}(3)",),
    "SE2": (r"\mathrm{SE}(2)",),
    "SE3": (r"\mathrm{SE}(3)", "SE3"),
    "SE23": (r"\mathrm{SE}_{2}(3)", "SE23"),
    "Sim3": (r"\mathrm{Sim}(3)", "Sim3", "Sim_3"),
    "so3": (r"\mathfrak{so}(3)", "so_3"),
    "se3": (r"\mathfrak{se}(3)",),
    "se23": (r"\mathfrak{se}_{2}(3)",),
    "sim3": (r"\mathfrak{sim}(3)",),
}
