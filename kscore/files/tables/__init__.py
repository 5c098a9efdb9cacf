"""Any file as tables of cells, and the parts of those. Nothing here knows what the numbers mean."""

from kscore.files.tables.cells import (
    CLOCK_TIME,
    Stored,
    as_written,
    is_missing,
    is_number,
    is_quantity,
    tidy,
    to_float,
    whole_number,
)
from kscore.files.tables.doubts import ending_doubt, other_readings, thousands_doubt
from kscore.files.tables.finding import find_parts
from kscore.files.tables.formats import Contents, Style
from kscore.files.tables.head import name_in, under_numbers
from kscore.files.tables.nested import are_alike, is_flat, items, side_by_side
from kscore.files.tables.options import Options, named
from kscore.files.tables.parts import SAMPLED_PLACES, Parts, Vocabulary
from kscore.files.tables.patterns import (
    BLANK,
    NUMBER,
    STAMP,
    TEXT,
    content_of,
    is_counter,
    is_damaged_value,
    is_ramp,
    is_value,
    rises,
)
from kscore.files.tables.reader import Account, Reader
from kscore.files.tables.stamps import DAY
from kscore.files.tables.table import (
    EMPTY,
    MOST_TABLES,
    PREAMBLE,
    Cells,
    StoredArray,
    Table,
    as_indices,
    cell_at,
    filled_length,
    is_blank,
)
from kscore.files.tables.units import ALONE, split_unit
from kscore.files.tables.values import distinct_cells, numbers_among, parse_series, parse_values, rough_values
