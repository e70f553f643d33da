"""One trial of a statement, at one point. Each kind of assertion has its own module."""

from derive.claims.bench import Bench, Point
from derive.claims.statement import Limit, Relation, Shape, Statement
from derive.claims.trials import limits, relations, shapes
from derive.claims.trials.failure import Failure
from numeric.reference.balls import InfiniteError, PoleError, UndefinedError

__all__ = ["Failure", "shapes", "trial"]


def trial(statement: Statement, bench: Bench, point: Point, ordinary: bool, must_be_finite: bool) -> Failure | None:
    """None if it holds there. It raises where the point is no evidence either way.

    What only an extreme could explain, such as a turn too far out to follow, is ruled out at an `ordinary` point.
    """
    try:
        match statement.assertion:
            case Relation() as said:
                return relations.trial(said, statement.quantity, bench, point, ordinary, must_be_finite)
            case Limit() as said:
                return limits.trial(said, said.variable in statement.arguments, bench, point, ordinary)
            case Shape() as said:
                return shapes.trial(said, statement.title, bench, point, ordinary)
    except InfiniteError:
        if not must_be_finite:
            raise
        return Failure(f"the {statement.title} is infinite")
    except PoleError:
        raise
    except UndefinedError as fault:
        return Failure(f"the claim {fault}")
