"""How large a table may be, and the message for one that is larger."""

from oracles.errors import InputError

FILE_BYTES = 600_000_000
ROWS = 5_000_000
COLUMNS = 20_000
LINE_BYTES = 2_000_000
CELLS = 100_000_000
SHEET_CELLS = 30_000_000
UNPACKED_BYTES = 1_000_000_000
# Real workbooks pack about tenfold, and very repetitive ones a hundredfold.
PACKING_RATIO = 300
ALWAYS_UNPACKED_BYTES = 20_000_000
HISTORY_VALUES = 50_000_000
LARGEST_QUANTITY = 1e12


def check(where: str, amount: float, most: float, what: str) -> None:
    if amount > most:
        raise InputError(
            f"{where} is too large: it has more than {most:,.0f} {what}. "
            "Save only the rows and columns that you need to a new file."
        )
