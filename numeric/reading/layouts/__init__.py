"""The ways in which records are kept. Each file here defines one `Layout`, and a new one is listed below."""

from numeric.reading.layouts.dates import DATED
from numeric.reading.layouts.intervals import INTERVALS
from numeric.reading.layouts.life_table import LIFE_TABLE
from numeric.reading.layouts.side_by_side import SIDE_BY_SIDE
from numeric.reading.layouts.tallies import TALLIES
from numeric.reading.layouts.times import TIMES_ALONE
from numeric.reading.layouts.warranty import WARRANTY

# The first that fits a table reads it. The last fits any.
LAYOUTS = WARRANTY, LIFE_TABLE, TALLIES, DATED, INTERVALS, SIDE_BY_SIDE, TIMES_ALONE
