"""What one submission may use."""

from dataclasses import dataclass

MB = 2**20


@dataclass(frozen=True)
class Limits:
    seconds_a_cell: float = 30
    seconds: float = 600
    memory_mb: float = 2048
    processes: float = 64
    files_mb: float = 100


# Output is cut short and not refused, so these limits cost a student nothing.
PRINTED_A_CELL = 20_000  # characters
OUTPUT_A_CELL = 2 * MB
OUTPUT_A_NOTEBOOK = 10 * MB

LARGEST_MESSAGE = 32 * MB
MOST_FILES = 10_000
