"""Running many searches side by side, so that their climbs share each call of the likelihood.

A likelihood costs a call, and hardly more for many sets of parameters than for one. So a hundred resamples are fitted
several times faster in step than in turn. Each search stays plain sequential code: it runs in a greenlet, which is
paused wherever it asks for a climb, until all the others have asked too. A search that runs alone is never paused.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from contextvars import copy_context
from typing import Any, Protocol, TypeVar

import numpy as np
from greenlet import getcurrent, greenlet


class _Groupable(Protocol):
    @property
    def kind(self) -> Hashable:
        """Requests of one kind can be served by one call."""


Item = TypeVar("Item")
Answer = TypeVar("Answer")
Request = TypeVar("Request", bound=_Groupable)


class _Search(greenlet):  # type: ignore[misc]
    """Marks a greenlet as ours, since the caller's program may have its own."""


def batched(serve: Callable[[Sequence[Request]], Sequence[Answer]], request: Request) -> Answer:
    """The answer to one request. `serve` answers any number of one kind, and is given those of the other searches."""
    search = getcurrent()
    answer: Answer = search.parent.switch(serve, request) if isinstance(search, _Search) else serve([request])[0]
    return answer


@np.errstate(all="ignore")
def side_by_side(function: Callable[[Item], Answer], items: Iterable[Item]) -> list[Answer]:
    """The function of each item, with the requests that it makes on the way served together."""
    replies: dict[_Search, object] = {_Search(function): item for item in items}
    for search in replies:
        search.gr_context = copy_context()  # which holds NumPy's settings for errors
    answers: dict[_Search, Any] = dict.fromkeys(replies)
    while replies:
        waiting: dict[tuple[Any, Hashable], dict[_Search, _Groupable]] = defaultdict(dict)
        for search, reply in replies.items():
            outcome = search.switch(reply)
            if search.dead:
                answers[search] = outcome
            else:
                serve, request = outcome
                waiting[serve, request.kind][search] = request
        replies = {}
        for (serve, _), requests in waiting.items():
            replies.update(zip(requests, serve(list(requests.values())), strict=True))
    return list(answers.values())
