"""Tables as people save and agencies publish them, matched to a model's labels by text wherever they have any.

`archives`, `text` and `workbook` split a file into `rows`, `header` finds the table among them, `layout` and `clock`
say which column holds what, and `filling` fills the array. `labels`, `numbers`, `dates` and `calendars` read cells.
`table` is the way in. Nothing is imported here, so that a run can use `series` without loading the readers.
"""
