"""Limits on input files: far above real use, and low enough to refuse a runaway file quickly."""

MEGABYTE = 1 << 20

# An export of a paper with 5,000 authors and their addresses has a line of about 1 MB.
MAX_LINE_BYTES = 8 * MEGABYTE

# One row or reference, over all its lines. An unclosed quotation mark reaches this first.
MAX_RECORD_CHARACTERS = 8 * MEGABYTE

# Excel's own limit, so no saved spreadsheet is wider.
MAX_COLUMNS = 16_384

# Holds Excel's million rows at a dozen columns. A sheet is read whole, so this bounds memory.
MAX_WORKBOOK_BYTES = 512 * MEGABYTE

# A workbook stores a repeated text once, but the reader makes a copy for each cell.
MAX_WORKBOOK_TEXT = 512 * MEGABYTE

# The reader stores the whole rectangle round each sheet's values, at 32 bytes a cell.
MAX_WORKBOOK_CELLS = 30_000_000

# Title rows and search histories above a header run to a few dozen lines.
MAX_TITLE_ROWS = 200

# Tables are handled this many cells at a time: enough to hide Python's overhead, in a few MB.
BATCH_CELLS = 250_000
# Long texts make a batch shorter. Writing one takes a few copies, at up to four bytes a character.
BATCH_BYTES = 32 * MEGABYTE

# Parquet's index of columns and row groups takes about ten times its size once it is read.
MAX_PARQUET_INDEX_BYTES = 64 * MEGABYTE
# The reader holds one unpacked page of each column. Writers aim at 1 MB a page.
MAX_PARQUET_PAGE_BYTES = 256 * MEGABYTE
MAX_PARQUET_ROW_BYTES = 64 * MEGABYTE

# A file of histories is held whole, at up to 100 bytes a cell and 300 more a row.
MAX_HISTORY_ROWS = 2_000_000
MAX_HISTORY_CELLS = 12_000_000
MAX_HISTORY_TEXT = 128 * MEGABYTE

# A file of Stata, SPSS or R is read whole, at up to 50 bytes a cell.
MAX_DATASET_BYTES = 256 * MEGABYTE
MAX_DATASET_CELLS = 12_000_000
