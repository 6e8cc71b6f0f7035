"""From a file as people save it to series of numbers. `docs/files.md` states the rules.

Bytes (`source`, `decoding`, `workbook`) are cut into `cells` (`splitting`, `blanks`), among which a table is
found (`layout`, `header`); `arrays` holds the formats that are tables already. `roles` picks the columns, `amounts`,
`fills` and `dates` read them, and `series` puts the rows in time order (`timeline`, `ordering`, `panels`).
"""

from .series import read_series

__all__ = ["read_series"]
