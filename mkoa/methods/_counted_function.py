"""The objective that a wrapped optimiser gets, which stops it at the budget.

An exception is enough for most libraries. But a library may catch it, or call the objective in a
thread that cannot pass it on. Only if the calls then go on, a watchdog interrupts the library.
"""

import ctypes
import inspect
import os
import sys
import threading
import time
import traceback
from collections.abc import Callable
from typing import Any

import numpy as np

from mkoa.methods._competitors.library_adapter import HUGE, Objective

_PAUSE = 0.02  # seconds between two interruptions of a library that does not stop
_PATIENCE = 10  # interruptions, after which the library's own threads are ended too
_OTHER_PROCESS = "evaluations in another process cannot be counted: use mkoa's workers"


class _Stop(BaseException):
    """Ends a library's loop. An ordinary exception might be caught there, or changed."""


class CountedFunction:
    """The `fun` that `solve` gets. Once the objective has raised, it makes the library stop."""

    def __init__(self, objective: Objective) -> None:
        self.objective = objective
        self.numpy_errors: Any = np.geterr()
        self.lock = threading.Lock()  # the library may call it from several threads
        self.raised: BaseException | None = None  # at the budget, or by an error
        self.process, self.solving_thread = os.getpid(), threading.get_ident()
        self.has_ended = False
        self.watchdog = threading.Thread(target=self._interrupt, daemon=True)
        self.refusals = 0  # calls since the last interruption
        self.interruptions = 0

    def __call__(self, x: Any) -> Any:
        if os.getpid() != self.process:  # a fork needs no pickle
            raise TypeError(_OTHER_PROCESS)
        points = np.asarray(x, float)
        if self.raised is not None and threading.get_ident() == self.solving_thread:
            self._refuse()  # without waiting for the lock, which the watchdog holds
        with self.lock, np.errstate(**self.numpy_errors):
            if self.raised is None and not self.has_ended:
                if points.shape[:1] == (0,):
                    return np.empty(0)
                try:
                    values = self.objective(np.atleast_2d(points)).clip(-HUGE, HUGE)
                    return values if points.ndim > 1 else float(values[0])
                except BaseException as error:
                    self.raised = error
                    self.watchdog.start()
        self._refuse()
        return np.full(len(points), HUGE) if points.ndim > 1 else HUGE

    def _supervise(self, solve: Callable[[], Any]) -> None:
        """Call the library. If the objective has raised, raise that, whatever the library did."""
        debugger = sys.gettrace()
        try:
            try:
                solve()
            finally:
                self.has_ended = True
                with self.lock:  # wait for an evaluation or an interruption that has begun
                    pass
        except BaseException as error:
            if self.raised is None or isinstance(error, KeyboardInterrupt):
                raise
        finally:
            if self.interruptions:
                sys.settrace(debugger)
        if self.raised is not None:
            raise self.raised

    def _refuse(self) -> None:
        """Raise the exception that this thread can pass on to `solve`, if there is one."""
        self.refusals += 1
        if threading.get_ident() == self.solving_thread:
            raise _Stop
        stack = traceback.walk_stack(inspect.currentframe())
        modules = {frame.f_globals.get("__name__") for frame, _ in stack}
        if "concurrent.futures.thread" in modules:
            raise _Stop
        if "multiprocessing.pool" in modules:  # it would hang after a BaseException
            raise RuntimeError("the run has ended")
        # Any other thread gets a value at first, since `solve` may be waiting for one.
        if self.has_ended or self.interruptions > _PATIENCE:
            raise SystemExit  # ends the thread without a message

    def _interrupt(self) -> None:
        """While the library still calls `fun`, raise an exception in `solve`, as Ctrl-C would."""

        class Interrupt(_Stop):
            def __del__(_) -> None:
                """If the library catches and drops it, raise another one at the next line."""
                if threading.get_ident() == self.solving_thread and not self.has_ended:
                    sys._getframe(1).f_trace = raise_again
                    sys.settrace(lambda *_: None)  # without this, f_trace is not called

        def raise_again(*_: Any) -> None:
            raise Interrupt

        while not self.has_ended:
            time.sleep(_PAUSE)
            if self.refusals < 2:  # after one, the library may be cleaning up
                continue
            with self.lock:  # the library's threads pause, so `solve` comes to a safe place
                time.sleep(_PAUSE)
                if not self.has_ended:
                    self.refusals = 0
                    self.interruptions += 1
                    thread = ctypes.c_ulong(self.solving_thread)
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(Interrupt))

    def __deepcopy__(self, memo: Any) -> "CountedFunction":
        return self  # a library may copy its problem, and all the copies must be counted

    def __reduce__(self) -> Any:
        raise TypeError(_OTHER_PROCESS)
