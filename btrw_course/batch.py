"""Run each attempt that counts and has no result under the present tests."""

from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass, field, replace

from .handing_out.assignment import Assignment, digest
from .marks.counting import Counted
from .running.results import REVISION, Limits, Result
from .running.runner import Runner
from .sheets.cells import number
from .state.settings import Settings
from .state.store import Store
from .state.values import Attempt, Run, State

__all__ = ["Batch", "is_outdated", "run_attempts"]


@dataclass(frozen=True)
class Batch:
    """What the lecturer should know about the running."""

    # Why the notebooks were not confined, if any ran and they were not.
    unconfined: str = ""
    # For work that was run again with another outcome: its marks before and now.
    changed: Mapping[str, tuple[float, float]] = field(default_factory=dict)


def is_outdated(attempt: Attempt, settings: Settings, assignment: Assignment) -> bool:
    """Whether a result is from other tests, and there is no notebook to run again.

    Formats 1 and 2 kept neither the notebook nor the limits.
    """
    if attempt.cells or not attempt.run:
        return False
    current = _conditions(assignment, settings), _conditions(assignment, Settings())
    return attempt.run.conditions not in current


def run_attempts(
    state: State,
    counted: Mapping[str, Counted],
    assignment: Assignment,
    store: Store,
    progress: Callable[[str], None],
    *,
    jobs: int,
    confine: bool,
    again: list[str],
) -> tuple[State, Batch]:
    """The state with a result for each counted attempt. The students named in ``again``
    are run even if they have one."""
    names = state.names
    for name in again:
        if name not in names:
            raise ValueError(f"--rerun needs a name as in grades.csv, not {name!r}")
    forced = {state.sender(names[name]) for name in again}
    wanted = Run(Result(), _conditions(assignment, state.settings), confine, REVISION)
    waiting = {
        sender: attempt
        for sender, own in counted.items()
        if (attempt := own.attempt(state)).cells
        if sender in forced or not _is_like(attempt.run, wanted)
    }
    if not waiting:
        return state, Batch()

    limits = Limits(state.settings.timeout, state.settings.memory)
    with Runner(assignment, limits, confine=confine, expected=len(waiting)) as runner:
        done = _run_all(waiting, wanted, runner, assignment, store, progress, jobs)
        unconfined = runner.unconfined
    attempts, changed = dict(state.attempts), {}
    for sender, new in done.items():
        old = waiting[sender]
        attempts[sender] = [new if a is old else a for a in attempts[sender]]
        if old.result and new.result and _earned(old.result) != _earned(new.result):
            changed[sender] = _earned(old.result), _earned(new.result)
    return replace(state, attempts=attempts), Batch(unconfined, changed)


def _conditions(assignment: Assignment, settings: Settings) -> str:
    return digest(assignment.fingerprint, (settings.timeout, settings.memory))


def _is_like(run: Run | None, wanted: Run) -> bool:
    return run is not None and replace(run, result=wanted.result) == wanted


def _earned(result: Result) -> float:
    return sum(result.scores.values())


def _run_all(
    waiting: Mapping[str, Attempt],
    wanted: Run,
    runner: Runner,
    assignment: Assignment,
    store: Store,
    progress: Callable[[str], None],
    jobs: int,
) -> dict[str, Attempt]:
    """Run the attempts side by side, but for those that an interrupted run finished."""
    keys = {sender: digest(sender, a.version) for sender, a in waiting.items()}
    finished = store.progress()
    done = {
        sender: replace(waiting[sender], run=finished[key], failure="")
        for sender, key in keys.items()
        if _is_like(finished.get(key), wanted)
    }
    most = sum(test.points or 0 for test in assignment.having("test"))
    pool = ThreadPoolExecutor(jobs)  # Threads will do: other processes do the work.
    try:
        futures = {
            pool.submit(_run, attempt, wanted, runner): sender
            for sender, attempt in waiting.items()
            if sender not in done
        }
        for future in as_completed(futures):
            sender = futures[future]
            attempt = done[sender] = future.result()
            outcome = attempt.failure
            if attempt.run:
                store.keep_progress(keys[sender], attempt.run)
                earned = number(_earned(attempt.run.result))
                outcome = f"{earned} of {number(most)} from the tests"
            progress(f"[{len(done)}/{len(waiting)}] {sender}: {outcome}")
    finally:
        runner.cancel()
        pool.shutdown(cancel_futures=True)
    return done


def _run(attempt: Attempt, wanted: Run, runner: Runner) -> Attempt:
    """The attempt with its new result. No notebook may stop the others."""
    old = attempt.run
    # If only the grader has changed, the stored result stands until a run succeeds.
    only_grader = old and _is_like(replace(old, revision=wanted.revision), wanted)
    try:
        result = runner.mark(attempt.cells)
    except Exception as error:
        if only_grader:
            return attempt
        failure = f"not graded: {str(error) or type(error).__name__}"
        return replace(attempt, run=None, failure=failure)
    if old and only_grader and old.revision < wanted.revision:
        gain = _earned(result) - _earned(old.result)
        if gain:
            verb = "gained" if gain > 0 else "lost"
            result.notes.append(
                f"{verb} {number(abs(gain))} marks from a mended grader"
            )
    return replace(attempt, run=replace(wanted, result=result), failure="")
