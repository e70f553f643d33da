"""A warranty, or Nevada, table: a row for each lot, with its size and its returns in each period.

Ages are in periods. The first period in which a lot can have returns is (0, 1], and its other units are still running
at the end of its last. The columns are periods of the calendar, or else ages.
"""

from collections.abc import Sequence

import numpy as np

from numeric.errors import InputError
from numeric.lifedata.data import Flags, Floats
from numeric.reading.cells import periods
from numeric.reading.cells.column import Cell, Column, Indices, either, folded
from numeric.reading.cells.numbers import rough_number
from numeric.reading.cells.periods import Period
from numeric.reading.columns import signs
from numeric.reading.columns.roles import DATE_ROLES, Roles
from numeric.reading.columns.rules import Role, Strength
from numeric.reading.columns.unused import is_summary
from numeric.reading.records import Layout, Records, Units, is_blank

_SHORTEST_MONTH = 28
_STEPS_TO_DOUBT = 8  # from one period to the next, which if none falls look like running totals
_SAY_WHICH = "Leave blank the periods in which a lot was not in the field, and put 0 where it had no returns."


def _fits(records: Records) -> bool:
    roles = records.roles
    if roles.was_given(Role.TIME, Role.START, Role.END, Role.START_DATE) or len(roles.candidates(Role.RETURNS)) < 2:
        return False
    if not roles.has(Role.TIME, Strength.WORDED):
        return True
    return (roles.has(Role.LOT_SIZE) or roles.was_given(Role.COUNT)) and not roles.has(Role.STATUS)


def _read(records: Records) -> list[Units]:
    roles = records.roles
    columns = [roles.reserve(column) for column in roles.candidates(Role.RETURNS)]
    sizes_column = _take_sizes(roles)
    _refuse_gaps(roles, columns)
    labels = [column for column in roles.columns if column.number < columns[0].number and column is not sizes_column]
    labels += [column for column in roles.free if column not in labels and roles.shows(column, signs.MONTHS)]
    if _even_periods(columns) is None and _even_periods(columns[::-1]):  # the latest period comes first
        columns.reverse()
    rows = np.array([row for row in records.rows if not any(is_summary(label.cells[row]) for label in labels)])
    if _ends_in_totals([sizes_column, *columns], rows):
        rows = rows[:-1]
    elif _ends_in_totals([sizes_column, *columns], rows[::-1]):
        rows = rows[1:]
    if rows.size < records.rows.size:
        records.notes.append("the row of totals is skipped")
    if not rows.size:
        raise InputError("it has no lots.")
    roles.reserved.update(label for label in labels if rows.size < records.rows.size)
    columns = [column.select(rows) for column in columns]
    sizes_column = sizes_column.select(rows)
    sizes = records.numbers(sizes_column)
    filled = np.column_stack([~is_blank(column) for column in columns])
    returns = np.zeros(filled.shape)
    for i, column in enumerate(columns):
        returns[filled[:, i], i] = records.tally(column.select(np.flatnonzero(filled[:, i])))
    first, last = _periods_in_field(records, [label.select(rows) for label in labels], columns, returns, filled)
    _doubt_blanks(records, columns, returns, filled, first, last)
    _doubt_running_totals(records, returns, first, last)
    running = sizes - returns.sum(axis=1)
    sizes_column.refuse(running < 0, "the lot has more returns than its {} units. Give each period's own returns.")
    _doubt_other_tallies(records, rows, sizes, running)

    lots, places = np.nonzero(returns)
    ages = (places - first[lots] + 1).astype(float)
    watched = np.flatnonzero(last >= first)
    last_ages = (last - first + 1).astype(float)[watched]
    if watched.size < rows.size:
        records.notes.append(
            f"lots with no period in the field yet, which say nothing of life: {rows.size - watched.size}"
        )
    records.notes.append(
        f"a warranty table, with returns from {columns[0]} to {columns[-1]}: ages are in periods, and that of the "
        f"lot on line {sizes_column.lines[0]} starts with {columns[min(first[0], len(columns) - 1)]}"
    )
    return [
        Units(rows[lots], ages - 1, ages, returns[lots, places]),
        Units(rows[watched], last_ages, np.full(watched.size, np.inf), running[watched]),
    ]


def _ends_in_totals(columns: Sequence[Column], rows: Indices) -> bool:
    """Whether the last of these rows holds the sum of the others in each period, and their size or none."""
    values = np.array([[rough_number(cell) for cell in column.select(rows).cells] for column in columns])
    if rows.size < 3:
        return False
    is_sum = np.nansum(values[:, :-1], axis=1) == np.nan_to_num(values[:, -1])
    return bool(is_sum[1:].all() and (is_sum[0] or np.isnan(values[0, -1])))


def _take_sizes(roles: Roles) -> Column:
    if roles.has(Role.LOT_SIZE) and not roles.was_given(Role.COUNT):
        return roles.require(Role.LOT_SIZE)
    if roles.has(Role.COUNT):
        return roles.require(Role.COUNT)
    numeric = [column for column in roles.free if roles.shows(column, signs.WHOLE_NUMBERS)]
    where = f" It could be {either(numeric)}." if numeric else ""
    raise InputError(f"it looks like a warranty table, which needs the size of each lot.{where} Name it with --count.")


def _refuse_gaps(roles: Roles, columns: Sequence[Column]) -> None:
    """A column among or just after the periods that was not recognised as one would lose its returns."""
    for column in roles.free:
        within = columns[0].number < column.number <= columns[-1].number + 1
        if within and (
            roles.shows(column, signs.NAMES_A_PERIOD) or (column.number < columns[-1].number and column.values)
        ):
            raise InputError(f"{column} stands among the periods, but is not a period with whole numbers of returns.")


def _periods_in_field(
    records: Records, labels: Sequence[Column], columns: Sequence[Column], returns: Floats, filled: Flags
) -> tuple[Indices, Indices]:
    """For each lot, the places among the columns of its first and last periods."""
    heads = _even_periods(columns)
    if heads is None:
        raise InputError(
            f"the periods from {columns[0]} to {columns[-1]} do not follow each other evenly. Give each period a "
            "column, in order, with 0 where there were no returns."
        )
    last_column = np.full(len(returns), len(columns) - 1)
    if heads[0].scale == periods.NUMBERED and filled[filled.any(axis=1), 0].all() and not _zeros_lead(returns, filled):
        _doubt_closing_zeros(records, returns, filled)
        return np.zeros(len(returns), dtype=np.int64), _last_by_age(columns, heads, filled)
    for label in labels:
        own = _own_places(label.cells, heads, filled)
        if own is not None:
            records.roles.reserved.update(each for each in records.roles.columns if each.number == label.number)
            return _first_by_label(label, own, returns, filled), last_column
    return _first_by_blanks(columns, returns, filled), last_column


def _even_periods(columns: Sequence[Column]) -> list[Period] | None:
    """The periods that head the columns, if they follow each other at one step."""
    for heads in periods.readings_as_periods([column.name for column in columns]):
        if heads[0].scale == periods.DAYS and heads[1].index - heads[0].index >= _SHORTEST_MONTH:
            heads = periods.as_months(heads)
        steps = np.diff([head.index for head in heads])
        if heads[0].cyclic:
            steps %= heads[0].scale
        runs_backwards = heads[0].cyclic and 2 * steps[0] > heads[0].scale
        if steps[0] > 0 and np.all(steps == steps[0]) and not runs_backwards:
            return heads
    return None


def _own_places(cells: Sequence[Cell], heads: Sequence[Period], filled: Flags) -> Indices | None:
    """The place of each lot's own period among the columns, if the labels are periods like theirs."""
    first_head = heads[0]
    step = (
        (heads[1].index - first_head.index) % first_head.scale
        if first_head.cyclic
        else heads[1].index - first_head.index
    )
    found = []
    for lots in periods.readings_as_periods(cells):
        if lots[0].scale == periods.DAYS and first_head.scale == 12:
            lots = periods.as_months(lots)
        if lots[0].scale != first_head.scale:
            continue
        places = np.array([lot.index - first_head.index for lot in lots]) // step
        if first_head.cyclic or any(lot.cyclic for lot in lots):
            # With no year, a lot's period is the latest of that name that is not after its first entry.
            entries = np.where(filled.any(axis=1), filled.argmax(axis=1), len(heads) - 1)
            year = first_head.scale // step
            places = entries - (entries - places) % year
            if filled.all():  # zeros fill the periods before a lot's own, so the lots must be in order
                places = places[0] + np.append(0, np.cumsum(np.diff(places) % year))
        found.append(places)
    return max(found, key=lambda places: len(set(places)), default=None)  # 1/2/2023, 1/3/2023 are months, not days


def _first_by_label(label: Column, own: Indices, returns: Floats, filled: Flags) -> Indices:
    """Every lot's returns start the same number of periods after its own."""
    offsets = np.arange(returns.shape[1]) - own[:, None]
    too_early = np.count_nonzero((offsets < 0) & (returns > 0), axis=1)
    label.refuse(too_early > 0, "the lot {} has returns before its own period.")
    padded = filled[offsets < 0].any()  # with zeros, which then say nothing of when a lot's returns start
    entered = returns > 0 if padded else filled
    lags = np.array([row[has].min() for row, has in zip(offsets, entered, strict=True) if has.any()])
    lag = int(lags.min()) if lags.size else 1
    if lag > 1 and (padded or lags.size < 2 or np.any(lags != lag)):
        lag = 1
    if lag > 1 and own.min() + lag > 0:
        raise InputError(f"it is not clear how soon after its own period a lot can have returns. {_SAY_WHICH}")
    if padded and lag == 1 and np.all(own >= 0):
        raise InputError(f"it is not clear whether a lot can have returns in its own period. {_SAY_WHICH}")
    label.refuse(own + lag < 0, "the table starts after the first period of the lot {}, whose early returns it lacks.")
    return own + lag


def _first_by_blanks(columns: Sequence[Column], returns: Floats, filled: Flags) -> Indices:
    """With no dates on the lots, each starts at its first entry, and must have one in every later period."""
    first = np.where(filled.any(axis=1), filled.argmax(axis=1), len(columns))
    for i, column in enumerate(columns):
        column.refuse((first < i) & ~filled[:, i], f"it is not clear what this blank means. {_SAY_WHICH}")
    if len(first) > 1 and (_zeros_lead(returns, filled) or not first.any()):
        raise InputError(f"it is not clear when each lot went into the field. Label each with its period. {_SAY_WHICH}")
    steps = np.abs(np.diff(np.unique(first)))
    if first.min() > 0 or np.any(steps > 1):
        raise InputError(f"the lots do not start in successive periods. Label each with its period. {_SAY_WHICH}")
    return first


def _last_by_age(columns: Sequence[Column], heads: Sequence[Period], filled: Flags) -> Indices:
    """Where the columns are ages, each lot was watched up to its last entry."""
    if heads[0].index > heads[1].index - heads[0].index:
        raise InputError(f"the ages start at {columns[0]}, so the returns before it are missing.")
    last = filled.sum(axis=1) - 1
    for i, column in enumerate(columns):
        column.refuse((i <= last) & ~filled[:, i], f"it is not clear what this blank means. {_SAY_WHICH}")
    steps = np.diff(last)
    if np.any(steps > 0) and np.any(steps < 0):
        raise InputError(f"it is not clear how long each lot was watched. Put the lots in order. {_SAY_WHICH}")
    return np.asarray(last, dtype=np.int64)


def _doubt_closing_zeros(records: Records, returns: Floats, filled: Flags) -> None:
    """Where the columns are ages, a staircase of zeros in a corner may be the ages that young lots have not reached."""
    if not filled.all():
        return
    closing_zeros = np.cumprod(returns[:, ::-1] == 0, axis=1).sum(axis=1)
    stairs = max(_stairs(closing_zeros), _stairs(closing_zeros[::-1]))
    if stairs >= max(min(returns.shape) - 1, 1) and closing_zeros.min() < closing_zeros.max():
        raise InputError(f"the zeros that end the rows may be ages that the lots have not reached. {_SAY_WHICH}")
    if stairs > 1:
        records.caveats.append(
            "Every lot was taken as watched up to the last column. The results are wrong if the zeros that end the "
            "rows are ages that the lots have not reached: leave those blank."
        )


def _stairs(zeros: Indices) -> int:
    """The largest n for which the first row ends in n zeros or more, the next in n - 1, and so on."""
    return int((zeros + np.arange(zeros.size)).min())


def _doubt_other_tallies(records: Records, rows: Indices, sizes: Floats, running: Floats) -> None:
    """A column such as "Later" or "Scrapped" may count units that left the field, unless it sums up the others."""
    roles = records.roles
    doubted = []
    for column in roles.free:
        is_label = roles.rules[column].role in (Role.IDENTIFIER, Role.STRESS, *DATE_ROLES)
        if is_label or not roles.shows(column, signs.WHOLE_NUMBERS & ~signs.ROW_NUMBERS):
            continue
        values = np.nan_to_num([rough_number(cell) for cell in column.select(rows).cells])
        is_sum = np.array_equal(values, running) or np.array_equal(values, sizes - running)
        if values.any() and np.all(values <= running) and not is_sum:
            doubted.append(column)
    if doubted:
        records.caveats.append(
            f"Each unit with no return in a period was taken as still running. The results are wrong if "
            f"{either(doubted)} counts more returns, or units that were taken out of the field."
        )


def _zeros_lead(returns: Floats, filled: Flags) -> bool:
    """Whether a full table has nothing but zeros under its diagonal, where blanks were meant."""
    return len(returns) > 1 and bool(filled.all()) and not np.tril(returns, -1).any()


def _doubt_blanks(
    records: Records, columns: Sequence[Column], returns: Floats, filled: Flags, first: Indices, last: Indices
) -> None:
    """A blank while a lot was in the field counts as no returns, unless it may mean that nobody was counting."""
    places = np.arange(len(columns))
    in_field = (first[:, None] <= places) & (places <= last[:, None])
    blank = in_field & ~filled
    if not blank.any():
        return
    if not filled[:, -1].any():
        raise InputError(
            f"{columns[-1]} is blank throughout. If that period is still to come, delete its column, and if it had "
            "no returns, put 0."
        )
    ages = places - first[:, None]
    beyond = in_field & (ages > ages[filled & in_field].max(initial=0))
    as_if_expired = beyond.any(axis=1).sum() > 1 and np.array_equal(beyond, blank)
    if as_if_expired or (filled & in_field & (returns == 0)).any():
        lot, place = np.argwhere(blank)[0]
        raise columns[place].complain(
            int(lot),
            "it is not clear what this blank means. Put 0 if there were no returns. If returns were no longer "
            "counted, as when a warranty has run out, give each lot's returns by age, in columns 1, 2, 3, ….",
        )
    records.caveats.append(f"Blank cells of lots that were in the field were read as no returns: {blank.sum()}.")


def _doubt_running_totals(records: Records, returns: Floats, first: Indices, last: Indices) -> None:
    steps = np.concatenate(
        [np.diff(row[start : end + 1]) for row, start, end in zip(returns, first, last, strict=True)]
    )
    if np.any(steps < 0):
        return
    if any("cumul" in folded(line) or "kumul" in folded(line) for line in records.preamble):
        raise InputError("its title says that the returns are cumulative. Give each period's own returns.")
    if steps.size >= _STEPS_TO_DOUBT and steps.any():
        records.caveats.append(
            "No lot's returns ever fall from one period to the next. They were read as each period's own, and the "
            "results are wrong if they are running totals."
        )


WARRANTY = Layout(_fits, _read, unit="periods", row_is_one_unit=False, skips_totals=True)
