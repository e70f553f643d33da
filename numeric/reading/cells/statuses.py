"""Cells as status codes, and the legends that explain them."""

import re
from collections.abc import Collection, Mapping
from enum import IntEnum

from numeric.errors import InputError
from numeric.reading.cells.column import OPEN_END, Cell, Column, folded, listed, quoted, shown


class State(IntEnum):
    FAILED = 0
    RUNNING = 1
    FOUND_FAILED = 2

    @property
    def opposite(self) -> "State":
        return State.FAILED if self is State.RUNNING else State.RUNNING


_WORDS = {
    State.FAILED: "f fail fails failed failure failures event dead death died deceased broken broke exact uncensored "
    "observed notcensored ausfall ausgefallen defekt panne enpanne défaillant défaillance fallo falla fallado falha "
    "falhou guasto awaria отказ 故障 失效 고장",
    State.RUNNING: "s c r + * rc susp suspended suspension cens censor censored right rightcensored running "
    "stillrunning run runout survived survivor surviving alive living active ongoing working ok inservice removed "
    "withdrawn unfailed notfailed nofailure noevent operating operational functioning stillinservice stillworking "
    "inoperation zensiert intakt läuft inbetrieb durchläufer censuré suspendu enservice censurado suspendido "
    "suspensión suspenso suspensão enservicio funcionando emoperação censurato funzionante работает 删失 运行中 "
    "打ち切り 稼働中 p pass passed",
    State.FOUND_FAILED: "l lc left leftcensored",
}
STATES = {word: state for state, words in _WORDS.items() for word in folded(words).split()}
GONE = frozenset({"removed", "withdrawn", "scrapped", "retired", "replaced", "decommissioned", "sold", "lost"})
_EVERYDAY_WORDS = "left", "right", "exact", "event", "observed", "pass", "passed"
_SHORTEST_TELLING_WORD = 4
_YES = "1 true t yes y wahr vrai verdadero verdadeiro vero ja j oui si sim tak ano igen evet kyllä да 是 はい 예"
_NO = "0 false no n falsch faux falso nein nee nej nei non nao nie ne nem hayır ei нет 否 いいえ 아니오 아니요"
_TRUTHS = dict.fromkeys(folded(_YES).split(), True) | dict.fromkeys(folded(_NO).split(), False)
_TICKS = frozenset("x×✓✔☑✅✗✘❌√•*+fs")
_NO_FAULT = re.compile(
    r"(none|nothing|nil|null|na|n/a|-+|–|—|ok|okay|good|intact|pass|passed|pm|nff|keine?r?|aucune?|ningun[oa]|bestanden)$"
    r"|no(t|ne)?(fail|fault|defect)|(scheduled|planned|preventa?t?ive|routine)|still(in|on|ok|work|run)|endof(test|study)"
    r"|test(end|stop|complete)|keinausfall|planmassig|preventi"
)
_SURVIVORS = re.compile(
    r"(?<!no )(?<!non-)(?<!not )(?<!none )\b(still (running|working|ok|in)|survived|survivors|unfailed"
    r"|(did|had) not fail|suspended|censored|suspensions|run-?outs?|remaining(?! (useful )?life)|the rest|the others)\b"
)
_UNFAILED = re.compile(
    r"\b((did|has|had) ?n[o']t (yet )?fail(ed)?|(un|not )failed|no failure|still (running|working|in service)"
    r"|suspended|censored|survived|run ?-?out)\b"
)
_MAY_BE_UNFAILED = re.compile(
    r"\b(still \w+|end of test|test (was )?(stopped|ended|halted)|off test|removed for|intact|discontinued|aborted)\b"
    r"|^((pass(ed)?|sold)$|ok\b)"
    r"|\b(un|(not?|never|without|nicht|kein\w*|ohne|pas( de)?|sans|aucune?|sin|sem|nao|non|senza) )"
    r"(fail|break|broke|crack|damage|fractur|ruptur|fault|ausf|ausgef|bruch|gebroch|defail|panne|fall|falh|rott|guast)"
)
_MOST_CODES = 7  # more distinct words than this are remarks, not codes
_BLANK = "blank"  # how --failed names an empty cell

_LINK = r"\s*(?:=>?|:|->|→|\s[-–]\s|(?<=\d)[-–]|\s(?:if|for|means|is)\s)\s*"
_CODE = r"(?<![\w.])(?:-?\d{1,2}|[a-z]|true|false|yes|no)(?![\w.]\w|[^\W_])"
_PHRASE = r"[^\W\d_]+(?:[ -][^\W\d_]+)*?"
_CODE_FIRST = re.compile(rf"(?P<code>{_CODE}){_LINK}(?P<phrase>{_PHRASE})(?=\s*(?:[^\w\s-]|$|{_CODE}{_LINK}))")
_CODE_LAST = re.compile(rf"(?P<phrase>{_PHRASE}){_LINK}(?P<code>{_CODE})")
_DIGIT_THEN_WORD = re.compile(rf"(?P<code>(?<![\w.])[012]) (?P<phrase>{_PHRASE})(?=\s*(?:[,;/)\]]|$|\d))")
_TWO_CODES = r"(?P<code>\d) ?/ ?(?P<code2>\d)"
_TWO_PHRASES = r"(?P<phrase>[^\W\d_]+) ?/ ?(?P<phrase2>[^\W\d_]+(?: [^\W\d_]+)?)"
_IN_STEP = re.compile(rf"{_TWO_CODES}{_LINK}{_TWO_PHRASES}")  # 0/1 = failed/suspended
_IN_STEP_REVERSED = re.compile(rf"{_TWO_PHRASES}{_LINK}{_TWO_CODES}")


def code(cell: Cell) -> str:
    """A status cell in one spelling: "Right-censored" is "rightcensored", and 1.0 is "1"."""
    text = folded(shown(cell)).removeprefix("'").rstrip(".:")
    text = re.sub(r"^\+?0*(\d+)([.,]0*)?$", r"\1", text)
    return re.sub(r"[\s_]|(?<=\w)-", "", text)


def state_named(word: str) -> State | None:
    """The state that a code names, if it could hardly mean anything else."""
    if word in _EVERYDAY_WORDS or (word.isascii() and len(word) < _SHORTEST_TELLING_WORD):
        return None
    return STATES.get(word)


def denies_failure(word: str) -> bool:
    """Whether a code, in a column of causes, says that there was no failure."""
    return state_named(word) is State.RUNNING or _NO_FAULT.match(word) is not None


def is_open_ended(cell: Cell) -> bool:
    """Whether a cell is blank, or says that the unit is still in service."""
    return shown(cell).lower() in OPEN_END or (state_named(code(cell)) is State.RUNNING and code(cell) not in GONE)


def says_unfailed(remark: str) -> bool:
    """Whether a remark has words such as "did not fail"."""
    return any(pattern.search(folded(remark)) for pattern in (_UNFAILED, _MAY_BE_UNFAILED))


def says_only_unfailed(remark: str) -> bool:
    """Whether a remark such as "suspended, did not fail" says nothing else."""
    return bool(_UNFAILED.search(folded(remark))) and not re.search(r"\w", _UNFAILED.sub("", folded(remark)))


def is_ticked(codes: Collection[str]) -> bool:
    """Whether these are blanks and one mark, such as x or "yes"."""
    words = set(codes) - {""}
    if "" not in codes or len(words) != 1:
        return False
    word = words.pop()
    return word in _TICKS or word in _TRUTHS or state_named(word) is not None


def is_two_valued(codes: Collection[str]) -> bool:
    """Whether these are 0 and 1, or yes and no, and nothing else."""
    return {False if word == "f" else _TRUTHS.get(word) for word in codes if word} == {True, False}


def is_worded(codes: Collection[str]) -> bool:
    """Whether these hold both a word for a failure and one for a survivor."""
    return {State.FAILED, State.RUNNING} <= {STATES.get(word) for word in codes} and len(codes) <= _MOST_CODES


def legend_in(text: str) -> dict[str, str]:
    """The phrase for each code in a text such as "Status (0 = failed, 1 = suspended)" or "failed: 0"."""
    text = folded(text)
    if not re.search(r"[=:→>\d-]", text):
        return {}
    legends = []
    for form in (_CODE_FIRST, _CODE_LAST):
        legends.append({code(pair["code"]): pair["phrase"] for pair in form.finditer(text)})
    spaced = {pair["code"]: pair["phrase"] for pair in _DIGIT_THEN_WORD.finditer(text)}
    if len(spaced) > 1:
        legends.append(spaced)
    if paired := _IN_STEP.search(text) or _IN_STEP_REVERSED.search(text):
        legends = [{paired["code"]: paired["phrase"], paired["code2"]: paired["phrase2"]}]
    return max(legends, key=lambda legend: (sum(map(names_a_state, legend.values())), len(legend)))


def tells_of_survivors(remark: str) -> bool:
    """Whether a remark such as "12 more were still running" may count units that the table leaves out."""
    return _SURVIVORS.search(folded(remark)) is not None and not legend_in(remark)


def names_a_state(phrase: str) -> bool:
    return _state_of(phrase) is not None


def _state_of(phrase: str) -> State | None:
    """The state in a legend's phrase, such as "failed" or "unit still running". None if it is at all unclear."""
    if code(phrase) in STATES and (len(phrase) > 1 or phrase in "fs"):
        return STATES[code(phrase)]
    words = [word for word in phrase.split() if word not in ("unit", "units", "item", "part", "status", "still", "has")]
    return STATES.get(code("".join(words))) if words and len(words[0]) > 1 else None


def meanings(column: Column, true_means: State | None, legend: Mapping[str, str]) -> dict[Cell, State]:
    """What each distinct cell means. `true_means` is what the column's name says of a 1, and a legend overrules it."""
    codes = {cell: code(cell) for cell in dict.fromkeys(column.cells)}
    truths = _TRUTHS | ({"f": False} if "t" in codes.values() else {})
    explained = _explained(column, legend, true_means)
    for word, state in explained.items():
        if word in truths:
            true_means = state if truths[word] else state.opposite
    states = {}
    for cell, word in codes.items():
        if word in explained:
            states[cell] = explained[word]
        elif word in truths and true_means is not None:
            states[cell] = true_means if truths[word] else true_means.opposite
        elif word in truths:
            raise InputError(
                f"{column} holds {listed(codes)}, and tools disagree on which means a failure. "
                "Say which with --failed CODE."
            )
        elif word in STATES:
            states[cell] = STATES[word]
        elif word:
            raise column.complain_of(
                cell,
                f"the status {quoted(cell)} is not known. It holds {listed(codes)}. "
                "Name the codes that mean a failure with --failed; all others then mean still running.",
            )
        else:
            raise column.complain_of(
                cell,
                "the status is missing. Fill it in. If a blank means still running, name the codes of failure "
                "with --failed. If it means failed, give --failed blank.",
            )
    words = set(codes.values())
    if set(states.values()) == {State.RUNNING} and len(words) > 1 and words & {"removed", "r"}:
        raise InputError(f"{column} holds {listed(codes)}, and none plainly means a failure. Say which with --failed.")
    return states


def _explained(column: Column, legend: Mapping[str, str], true_means: State | None) -> dict[str, State]:
    """The state of each code in a legend. One that is not understood is never overruled by convention."""
    states = {}
    for word, phrase in legend.items():
        state = _state_of(phrase)
        if state is None and code(phrase) in _TRUTHS and true_means is not None:
            state = true_means if _TRUTHS[code(phrase)] else true_means.opposite
        if state is None:
            raise InputError(
                f"the legend of {column} says that {word!r} is {phrase!r}, which may or may not be a failure. "
                "Name the codes that mean a failure with --failed."
            )
        states[word] = state
    return states


def meanings_given(column: Column, failed: Collection[str]) -> dict[Cell, State]:
    """The codes in `failed` are failures, and "blank" among them stands for an empty cell. The rest are survivors."""
    codes = {cell: code(cell) or _BLANK for cell in dict.fromkeys(column.cells)}
    present = set(codes.values())
    if absent := [word for word in failed if code(word) not in present]:
        raise InputError(
            f"no row of {column} has {listed(absent)}, which was given to --failed. It has: {listed(codes)}."
        )
    chosen = {code(word) for word in failed}
    states = {cell: State.FAILED if word in chosen else State.RUNNING for cell, word in codes.items()}
    survivors = [cell for cell in codes if states[cell] is State.RUNNING]
    blanks = [cell for cell in survivors if not code(cell)]
    spelled_out = [cell for cell in survivors if codes[cell] in _TRUTHS or STATES.get(codes[cell]) is State.RUNNING]
    if blanks and spelled_out:
        complaint = f"the status is missing, where other rows have {quoted(spelled_out[0])} for a survivor. Fill it in."
        raise column.complain_of(blanks[0], complaint)
    return states


def meanings_of_modes(column: Column) -> dict[Cell, State]:
    """In a column of failure modes, a blank, a 0, "S" or "none" is a survivor, and anything else a failure."""
    codes = {cell: code(cell) for cell in dict.fromkeys(column.cells)}
    if unclear := [cell for cell, word in codes.items() if len(word) == 1 and word in "cr"]:
        raise column.complain_of(
            unclear[0], f"{quoted(unclear[0])} could be a mode or a survivor. Name the modes with --failed."
        )
    return {
        cell: State.RUNNING if word in ("", "0", "s") or denies_failure(word) else State.FAILED
        for cell, word in codes.items()
    }
