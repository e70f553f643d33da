"""A warranty, or Nevada, table: a row for each lot, with its size and its returns in each period.

Ages are in periods. The first period in which a lot can have returns is (0, 1], and its other units are still running
at the end of its last. The columns are periods of the calendar, or else ages.
"""

from collections.abc import Sequence

import numpy as np

from numeric.errors import InputError
from numeric.lifedata.data import Flags, Floats
from numeric.reading.cells import periods
from numeric.reading.cells.column import NO_VALUE, Indices, either, folded
from numeric.reading.cells.periods import Period
from numeric.reading.columns.field import Field
from numeric.reading.columns.kinds import TIMES, Kind
from numeric.reading.columns.roles import Role, Roles
from numeric.reading.records import Layout, Records, Units

_SHORTEST_MONTH = 28
_STEPS_TO_DOUBT = 8  # from one period to the next, which if none falls look like running totals
_SAY_WHICH = "Leave blank the periods in which a lot was not in the field, and put 0 where it had no returns."


def _fits(records: Records) -> bool:
    roles = records.roles
    if roles.was_given(Role.TIME, Role.START, Role.END, Role.START_DATE) or len(roles.of_kind(Kind.RETURNS)) < 2:
        return False
    has_sizes = roles.has(Role.LOT_SIZE) or roles.was_given(Role.COUNT)
    return not roles.of_kind(*TIMES) or (has_sizes and not roles.has(Role.STATUS))


def _read(records: Records) -> Units:
    roles = records.roles
    columns, heads = _take_periods(roles)
    sizes = _take_sizes(roles)
    filled = np.column_stack([~column.blank for column in columns])
    returns = np.column_stack([records.tally(column, NO_VALUE) for column in columns])
    if heads[0].scale == periods.NUMBERED and filled[filled.any(axis=1), 0].all() and not _zeros_lead(returns, filled):
        first, last = np.zeros(len(returns), dtype=np.int64), _last_by_age(columns, heads, filled)
    else:
        first, last = _first_by_calendar(roles, heads, returns, filled), np.full(len(returns), len(columns) - 1)
    places = np.arange(len(columns))
    if records.options.columns.get("failures") != "all":
        _ask_about_cells(records, columns, returns, in_field=(first[:, None] <= places) & (places <= last[:, None]))
    running = records.numbers(sizes) - returns.sum(axis=1)
    sizes.refuse(running < 0, "the lot has more returns than its {} units. Give each period's own returns.")

    records.notes.append(
        f"a warranty table, with returns from {columns[0]} to {columns[-1]}: ages are in periods, and that of the "
        f"lot on line {sizes.lines[0]} starts with {columns[min(first[0], len(columns) - 1)]}"
    )
    lots, places = np.nonzero(returns)
    ages = places - first[lots] + 1.0
    survivors = Units(records.rows, np.maximum(last - first + 1.0, 0), np.full(running.size, np.inf), running)
    return Units(lots, ages - 1, ages, returns[lots, places]).followed_by(survivors)


def _take_periods(roles: Roles) -> tuple[list[Field], list[Period]]:
    """The columns of returns, the earliest first, and their periods."""
    columns = [roles.reserve(column) for column in roles.of_kind(Kind.RETURNS)]
    for other in roles.free:  # one that was not recognised as a period would lose its returns
        is_next = other.number == columns[-1].number + 1 and periods.is_period(other.name)
        if is_next or (columns[0].number < other.number < columns[-1].number and other.values):
            raise InputError(f"{other} stands among the periods, but is not a period with whole numbers of returns.")
    for in_order in (columns, columns[::-1]):
        for heads in periods.readings_as_periods([column.name for column in in_order]):
            if heads[0].scale == periods.DAYS and heads[1].index - heads[0].index >= _SHORTEST_MONTH:
                heads = periods.as_months(heads)
            steps = np.diff([head.index for head in heads])
            if heads[0].cyclic:  # a step of more than half a year is one backwards
                steps = np.where(2 * (steps % heads[0].scale) > heads[0].scale, -1, steps % heads[0].scale)
            if steps[0] > 0 and np.all(steps == steps[0]):
                return in_order, heads
    raise InputError(
        f"the periods from {columns[0]} to {columns[-1]} do not follow each other evenly. Give each period a column, "
        "in order, with 0 where there were no returns."
    )


def _take_sizes(roles: Roles) -> Field:
    if roles.has(Role.LOT_SIZE) and not roles.was_given(Role.COUNT):
        return roles.require(Role.LOT_SIZE)
    if roles.has(Role.COUNT):
        return roles.require(Role.COUNT)
    numeric = [column for column in roles.free if column.is_whole]
    where = f" It could be {either(numeric)}." if numeric else ""
    raise InputError(f"it looks like a warranty table, which needs the size of each lot.{where} Name it with --count.")


def _first_by_calendar(roles: Roles, heads: Sequence[Period], returns: Floats, filled: Flags) -> Indices:
    """The place of each lot's first period: by its label, or else at its first entry."""
    first = np.where(filled.any(axis=1), filled.argmax(axis=1), len(heads))
    edge = min(column.number for column in roles.reserved if roles.kinds[column] is Kind.RETURNS)
    for label in roles.columns:
        may_label = label not in roles.taken.values() and (label.number < edge or roles.kinds[label] is Kind.CALENDAR)
        if may_label and (own := _own_places(label, heads, first, is_full=filled.all())) is not None:
            return _first_by_label(roles.reserve(label), own, returns, filled)
    is_level = len(first) > 1 and not first.any()
    if is_level or first.min() > 0 or np.any(np.diff(np.unique(first)) > 1):
        raise InputError(f"it is not clear when each lot went into the field. Label each with its period. {_SAY_WHICH}")
    return first


def _own_places(label: Field, heads: Sequence[Period], first: Indices, *, is_full: np.bool_) -> Indices | None:
    """The place of each lot's own period among the columns, if the labels are periods like theirs."""
    scale, step = heads[0].scale, heads[1].index - heads[0].index
    step = step % scale if heads[0].cyclic else step
    found = []
    for lots in periods.readings_as_periods(label.cells):
        lots = periods.as_months(lots) if lots[0].scale == periods.DAYS and scale == 12 else lots
        if lots[0].scale != scale:
            continue
        places = np.array([lot.index - heads[0].index for lot in lots]) // step
        if heads[0].cyclic or any(lot.cyclic for lot in lots):
            # With no year, a lot's period is the latest of that name that is not after its first entry.
            places = first - (first - places) % (scale // step)
            if is_full:  # zeros fill the periods before a lot's own, so the lots must be in order
                places = places[0] + np.append(0, np.cumsum(np.diff(places) % (scale // step)))
        found.append(places)
    return max(found, key=lambda places: len(set(places)), default=None)  # 1/2/2023, 1/3/2023 are months, not days


def _first_by_label(label: Field, own: Indices, returns: Floats, filled: Flags) -> Indices:
    """Every lot's returns start the same number of periods after its own."""
    offsets = np.arange(returns.shape[1]) - own[:, None]
    label.refuse(np.any((offsets < 0) & (returns > 0), axis=1), "the lot {} has returns before its own period.")
    padded = filled[offsets < 0].any()  # with zeros, which then say nothing of when a lot's returns start
    entered = returns > 0 if padded else filled
    lags = [int(row[has].min()) for row, has in zip(offsets, entered, strict=True) if has.any()]
    is_steady = not padded and len(lags) > 1 and len(set(lags)) == 1
    lag = lags[0] if is_steady else min([*lags, 1])
    if lag + own.min() > 0 and (lag > 1 or (padded and lag == 1)):
        raise InputError(f"it is not clear how soon after its own period a lot can have returns. {_SAY_WHICH}")
    label.refuse(own + lag < 0, "the table starts after the first period of the lot {}, whose early returns it lacks.")
    return own + lag


def _last_by_age(columns: Sequence[Field], heads: Sequence[Period], filled: Flags) -> Indices:
    """Where the columns are ages, each lot was watched up to its last entry."""
    if heads[0].index > heads[1].index - heads[0].index:
        raise InputError(f"the ages start at {columns[0]}, so the returns before it are missing.")
    last: Indices = np.where(filled, np.arange(len(columns)), -1).max(axis=1)
    if np.any(np.diff(last) > 0) and np.any(np.diff(last) < 0):
        raise InputError(f"it is not clear how long each lot was watched. Put the lots in order. {_SAY_WHICH}")
    return last


def _zeros_lead(returns: Floats, filled: Flags) -> bool:
    """Whether a full table has nothing but zeros under its diagonal, where blanks were meant."""
    return len(returns) > 1 and bool(filled.all()) and not np.tril(returns, -1).any()


def _ask_about_cells(records: Records, columns: Sequence[Field], returns: Floats, in_field: Flags) -> None:
    """Each cell of a lot in the field must plainly be that period's own returns."""
    vouch = "give --failures all"
    for column, lots in zip(columns, in_field.T, strict=True):
        column.refuse(
            lots & column.blank,
            f"if this blank means no returns, {vouch}. If the period is still to come, delete it. If the warranty had "
            "run out, give each lot's returns by age, in columns 1, 2, 3, ….",
        )
    closing_zeros = np.cumprod(returns[:, ::-1] == 0, axis=1).sum(axis=1)
    # In a staircase of n, the first or the last row ends in n zeros or more, the next in n - 1, and so on.
    stairs = max((zeros + np.arange(zeros.size)).min() for zeros in (closing_zeros, closing_zeros[::-1]))
    if in_field.all() and stairs >= np.clip(min(returns.shape) - 1, 1, 2) and np.ptp(closing_zeros):
        raise InputError(f"the closing zeros may be ages that lots have not reached. Leave those blank, or {vouch}.")
    steps = np.diff(returns)[in_field[:, 1:] & in_field[:, :-1]]
    is_titled = any("umul" in folded(line) for line in records.preamble)
    if np.all(steps >= 0) and (is_titled or (steps.size >= _STEPS_TO_DOUBT and steps.any())):
        raise InputError(f"the returns never fall, so they may be cumulative. If each is its period's own, {vouch}.")


WARRANTY = Layout(_fits, _read, unit="periods", row_is_one_unit=False)
