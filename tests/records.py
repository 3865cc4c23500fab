"""What the tests share about the records of sets. A new group needs no line here, or in any other test."""

from symrot.terms.sets import SETS
from symrot.terms.table import GROUP_OF_ROW, OPERATIONS

SIZED = ["R15", "Mat6", "Mat3x6", "Mat1x3", "Sym3", "Sym5"]

# Tests that need a sample or a definition for each row of the table leave these groups to terms/test_records.py.
_LATER = {op for op, group in GROUP_OF_ROW.items() if group.name not in ("SO3", "SE3")}
_LATER |= {op for group in {GROUP_OF_ROW[op] for op in _LATER} for op in group.rows.values()}
HANDWRITTEN_ROWS = {key: op for key, op in OPERATIONS.items() if op not in _LATER}
INHERITING_FUNCTIONS = {op.name for op in _LATER} - {op.name for op in HANDWRITTEN_ROWS.values()}
INHERITING_SETS = {
    record.name for op in _LATER for record in SETS.values() if record.trait and record.type in (op.gives, *op.takes)
}
