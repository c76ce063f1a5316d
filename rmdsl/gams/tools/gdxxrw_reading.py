"""One range of a workbook as a set or a parameter.

A range has `cdim` rows of labels above its columns, and `rdim` columns of labels left of its rows. Where
one of the two is 0, there is a single row or column of values, which needs no labels.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import partial

from rmdsl.gams.gdx.contents import Kind
from rmdsl.gams.special_values import NA
from rmdsl.gams.tools.conversion import Conversion, SymbolDraft, number_in
from rmdsl.gams.tools.gdxxrw_tasks import RangeTask
from rmdsl.source.diagnostics import Diagnostic, Warn
from rmdsl.source.errors import InputError, input_error
from rmdsl.spreadsheets.cells import Cell, Sheet, Unusable, cell_name, cell_text, parse_area
from rmdsl.spreadsheets.workbook import Workbook

Headings = dict[int, tuple[str, ...]]  # the labels of each row or column, by its number; some may be ""

_SET_VALUES = ("auto", "nodata", "yn", "sparse", "dense", "string", "strings", "all")
_NO = ("", "0", "n", "no")


class RangeLayout:
    """Where the labels and the values of a range are."""

    def __init__(self, task: RangeTask, book: Workbook, sheet: Sheet, rdim: int, cdim: int) -> None:
        self._task = task
        self._book = book
        self._sheet = sheet
        _, self.area, self._is_corner = task.place(book)
        self._merging = task.whole("cmerge", 0)
        self._merged = self._merged_cells() if self._merging else {}
        last_column = max((max(cells) for cells in sheet.rows.values()), default=0)
        last_column = max([last_column, *(column for _, column in self._merged)])
        last_row = max([*sheet.rows, *(row for row, _ in self._merged)], default=0)
        area = self.area
        rows = self._lines(area.top, min(area.bottom, max(last_row, area.top + cdim)), "ignorerows")
        columns = self._lines(area.left, min(area.right, max(last_column, area.left + rdim)), "ignorecolumns")
        self.label_rows, self.label_columns = rows[:cdim], columns[:rdim]
        if len(self.label_rows) < cdim or len(self.label_columns) < rdim:
            message = f"the range {task.text('rng')} is too small for the labels of {task.start.value}"
            raise input_error("E150", message, task.span, "check the range, rdim and cdim")
        self.rows = (
            self._headings(rows[cdim:], self._row_labels()) if rdim else dict.fromkeys(rows[cdim:][:1], ())
        )
        self.rows = {row: labels for row, labels in self.rows.items() if all(labels) or row in sheet.rows}
        self.columns = (
            self._headings(columns[rdim:], self._column_labels)
            if cdim
            else dict.fromkeys(columns[rdim:][:1], ())
        )

    def unreached_number(self) -> tuple[int, int] | None:
        """If the range ends before its first row or column, a cell further on that may have been meant."""
        if not self._is_corner or (self.rows and self.columns):
            return None
        top, left = self.area.top + len(self.label_rows), self.area.left + len(self.label_columns)
        numbers = (
            (row, column)
            for row, cells in self._sheet.rows.items()
            if row >= top and (row in self.rows or not self.rows)
            for column, cell in cells.items()
            if column >= left and (column in self.columns or not self.columns) and isinstance(cell, float)
        )
        return next(numbers, None)

    def address(self, row: int, column: int) -> str:
        sheet = f"{self._sheet.name}!" if self._sheet.name else ""
        return f"cell {sheet}{cell_name(row, column)} of {self._book.path}"

    def value(self, row: int, column: int) -> Cell:
        if self._merging > 1:
            row, column = self._merged.get((row, column), (row, column))
        return self._sheet.rows.get(row, {}).get(column, "")

    def is_merged(self, row: int, column: int) -> bool:
        return any(area.holds(row, column) for area in self._book.merged_areas(self._sheet))

    def _merged_cells(self) -> dict[tuple[int, int], tuple[int, int]]:
        """Each cell of a merged area, with the top left one, which alone has the value."""
        most_rows = max(self._sheet.rows, default=0) + 1000  # a whole column may be merged
        return {
            (row, column): (top, left)
            for top, left, bottom, right in self._book.merged_areas(self._sheet)
            if left in self._sheet.rows.get(top, ())
            for row in range(top, min(bottom, most_rows) + 1)
            for column in range(left, right + 1)
        }

    def _lines(self, first: int, last: int, option: str) -> list[int]:
        """The numbers of rows or columns, without those of a list such as 2,5:7 or B,D:F."""
        lines = range(first, last + 1)
        ignored: set[int] = set()
        for part in filter(None, re.split(r"[,\s]+", self._task.text(option).strip("()").replace("..", ":"))):
            if not (area := parse_area(part if ":" in part else f"{part}:{part}")):
                raise self._task.options[option].bad("rows as in 2,5:7, or columns as in B,D:F")
            low, high = (area.top, area.bottom) if part[0].isdigit() else (area.left, area.right)
            ignored.update(range(max(low, first), min(high, last) + 1))
        return [line for line in lines if line not in ignored]

    def _label(self, row: int, column: int) -> str:
        row, column = self._merged.get((row, column), (row, column))
        cell = self._sheet.rows.get(row, {}).get(column, "")
        if isinstance(cell, Unusable) and not cell_text(cell):
            message = f"{self.address(row, column)} holds {cell.cause}, but a label is needed there"
            raise input_error("E152", message, self._task.span, cell.cure)
        return " ".join(cell_text(cell).splitlines())

    def _row_labels(self) -> Callable[[int], tuple[str, ...]]:
        """Under `colMerge`, an empty cell in the first columns repeats the label above it."""
        above = [""] * self._task.whole("colmerge", 0)

        def labels_of(row: int) -> tuple[str, ...]:
            labels = [self._label(row, column) for column in self.label_columns]
            if any(labels):
                for place, label in enumerate(labels[: len(above)]):
                    labels[place] = above[place] = label or above[place]
            return tuple(labels)

        return labels_of

    def _column_labels(self, column: int) -> tuple[str, ...]:
        return tuple(self._label(row, column) for row in self.label_rows)

    def _headings(self, lines: list[int], labels_of: Callable[[int], tuple[str, ...]]) -> Headings:
        """A range given by its corner ends after more than `skipEmpty` adjacent lines without labels."""
        most_empty = self._task.whole("skipempty", 1) if self._is_corner else len(lines)
        headings: Headings = {}
        empty: Headings = {}
        for line in lines:
            if any(labels := labels_of(line)):
                headings |= empty
                headings[line], empty = labels, {}
            else:
                empty[line] = labels
                if len(empty) > most_empty:
                    break
        return headings if self._is_corner else headings | empty


class RangeReader:
    def __init__(self, task: RangeTask, book: Workbook, conversion: Conversion, warn: Warn) -> None:
        if task.start.name not in ("par", "set", "dset"):
            message = f"gdxxrw can write {task.start.name}= into a workbook, but cannot read it"
            raise input_error("E150", message, task.span, "read it with par=")
        self._task = task
        self._conversion = conversion
        self._warn = warn
        self._has_warned = self._has_dates = False
        sheet, area, _ = task.place(book)
        rdim, cdim = task.dimensions(None)
        if task.start.name == "dset" and task.options.keys().isdisjoint(["dim", "rdim", "cdim"]):
            rdim, cdim = (0, 1) if area.top == area.bottom else (1, 0)
        self._is_table = bool(rdim and cdim)
        self._layout = RangeLayout(task, book, book.sheet(sheet, task.span), rdim, cdim)
        spare = 2**62 if task.start.name == "dset" else task.whole("maxdupeerrors", 0)
        kind: Kind = "parameter" if task.start.name == "par" else "set"
        self._draft = conversion.begin(SymbolDraft(task.start.value, kind, rdim + cdim, task.span, spare))

    def read(self) -> None:
        task, layout, labels = self._task, self._layout, self._conversion.labels
        value_of = self._number_reader() if self._draft.kind == "parameter" else self._text_reader()
        if task.flag("alluels", True):
            for heading in filter(all, (*layout.columns.values(), *layout.rows.values())):
                for label in heading:
                    labels.add(label)
        for row, column, heading in self._places():
            cell = layout.value(row, column) if row and column else ""
            if (value := value_of(cell)) is None:
                continue
            if not all(heading):
                self._report_missing_label(row, column, cell)
                continue
            key = tuple(map(labels.add, heading))
            if isinstance(value, Unusable) and value.is_date:
                value = self._date(value, row, column)
            elif isinstance(value, Unusable):
                cause = f"{layout.address(row, column)} holds {value.cause}"
                value = self._conversion.undefined(self._draft, key, cause)
            self._conversion.add(self._draft, key, value, partial(self._record_address, row, column))
        if self._draft.kind == "parameter" and (place := layout.unreached_number()):
            message = f"{self._draft.name} has no records, as its range starts with empty rows or columns"
            hint = f"to read {layout.address(*place)}, move the corner or give the whole block"
            self._warn(Diagnostic("W152", message, task.span, hint))

    def _date(self, cell: Unusable, row: int, column: int) -> float:
        """GAMS sees only the number. A spreadsheet may have turned a typed 1.5 or 3/4 into that date."""
        number = cell_text(cell)
        if not self._has_dates:
            self._has_dates = True
            message = f"{self._layout.address(row, column)} holds {cell.cause}, which is read as {number}"
            self._warn(Diagnostic("W157", message, self._task.span, f"if that is not meant, {cell.cure}"))
        return float(number)

    def _places(self) -> Iterator[tuple[int, int, tuple[str, ...]]]:
        """Row 0 or column 0 stands in for values that lie outside a range which holds only labels."""
        layout = self._layout
        columns = layout.columns or ({} if layout.label_rows else {0: ()})
        for row, head in (layout.rows or ({} if layout.label_columns else {0: ()})).items():
            for column, tail in columns.items():
                yield row, column, head + tail

    def _record_address(self, row: int, column: int) -> str:
        layout = self._layout
        return layout.address(row or layout.label_rows[-1], column or layout.label_columns[-1])

    def _number_reader(self) -> Callable[[Cell], float | str | Unusable | None]:
        squeezes, na = self._task.flag("squeeze", True), self._task.text("nain").lower()

        def number(cell: Cell) -> float | Unusable | None:
            if cell == "":
                return None
            if na and (str(cell.value) if isinstance(cell, Unusable) else cell_text(cell)).lower() == na:
                return NA
            value = number_in(cell) if isinstance(cell, str) else cell
            if value is None:
                return Unusable(f'"{str(cell)[:40]}", which is not a number', "")
            return None if squeezes and value == 0 else value

        return number

    def _text_reader(self) -> Callable[[Cell], float | str | Unusable | None]:
        """What gives an element's text, or None if the cell says that it is no element."""
        option = self._task.options.get("values")
        how = "nodata" if self._task.start.name == "dset" else option.among(_SET_VALUES) if option else "auto"
        if how == "yn" or (how == "auto" and self._is_table):
            return self._membership
        return lambda cell: (
            None if how == "sparse" and cell == "" else "" if how == "nodata" else cell_text(cell)
        )

    def _membership(self, cell: Cell) -> str | None:
        if isinstance(cell, Unusable):
            message = f"the range of {self._draft.name} holds {cell.cause}, which says neither yes nor no"
            raise input_error("E152", message, self._task.span, "write Y or N")
        return None if cell_text(cell).lower() in _NO else ""

    def _report_missing_label(self, row: int, column: int, cell: Cell) -> None:
        """GAMS passes over a row or column that has no labels at all. One that has only some is refused."""
        layout, span = self._layout, self._task.span
        head, tail = layout.rows.get(row, ()), layout.columns.get(column, ())
        if (head and not any(head)) or (tail and not any(tail)):
            place = (
                (row, layout.label_columns[0]) if head and not any(head) else (layout.label_rows[0], column)
            )
            if isinstance(cell, float) and self._draft.kind == "parameter" and not self._has_warned:
                self._has_warned = True
                message = f"{layout.address(*place)} has no label, so {cell_name(row, column)} is not read"
                self._warn(Diagnostic("W152", message, span, self._cure(*place)))
            return
        if all(head):
            row = layout.label_rows[tail.index("")]
        else:
            column = layout.label_columns[head.index("")]
        raise self._no_label(row, column)

    def _no_label(self, row: int, column: int) -> InputError:
        message = f"{self._layout.address(row, column)} is empty, but {self._draft.name} needs a label there"
        return input_error("E152", message, self._task.span, self._cure(row, column))

    def _cure(self, row: int, column: int) -> str:
        if self._layout.is_merged(row, column):
            return "it is merged with another cell; write cMerge=1 before the symbol to repeat that label"
        return "fill in the label, or check the range, rdim and cdim; colMerge repeats the label above"
