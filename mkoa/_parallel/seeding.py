"""Give each run, or each evaluation in a worker, random numbers of its own.

A copy of an objective has a copy of its generator, so every worker would draw the same noise.
"""

import hashlib
import pickle
import random
import warnings
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np

from mkoa._fingerprint.digest import GLOBAL_GENERATORS

Result = TypeVar("Result")

ADVICE = (
    "Write the objective as fun(x, rng), and it is given a generator that follows from the run's "
    "seed, whatever the workers; an algorithm has search.rng"
)


class _Restart(BaseException):
    """A generator turned out to be in use before it had a new seed."""


class Seeder:
    """Seeds NumPy's and Python's global generators anew, and any `held` one that is drawn from.

    A generator that is only read or copied is part of the objective, and is left as it is.
    """

    def __init__(self, held: Sequence[Any]) -> None:
        self.generators = [*GLOBAL_GENERATORS, *held]
        self.reseeded = set(range(len(GLOBAL_GENERATORS)))  # indices into `generators`
        self._at_start: list[bytes] = []

    @property
    def uses_own_generator(self) -> bool:
        return len(self.reseeded) > len(GLOBAL_GENERATORS)

    def call(self, action: Callable[[], Result], seed: int) -> tuple[Result, bool]:
        """What `action` gives under `seed`, and whether it drew. Every generator is put back."""
        saved = [_state(generator) for generator in self.generators]
        while True:
            for index in self.reseeded:
                own = saved[index] if index >= len(GLOBAL_GENERATORS) else b"%d" % index
                _seed(self.generators[index], b"%d " % seed + own)
            self._at_start = [_state(generator) for generator in self.generators]
            try:
                result = action()
                self.restart_if_unseeded()
                return result, self.has_drawn()
            except _Restart:
                continue
            finally:
                for generator, state in zip(self.generators, saved):
                    _restore(generator, state)

    def restart_if_unseeded(self) -> None:
        """Within `call`: start the action again as soon as another generator proves to be used."""
        for index in range(len(GLOBAL_GENERATORS), len(self.generators)):
            if index not in self.reseeded and self._has_advanced(index):
                self.reseeded.add(index)
                raise _Restart

    def has_drawn(self) -> bool:
        """Within `call`: whether any random number has been drawn yet."""
        return any(map(self._has_advanced, self.reseeded))

    def _has_advanced(self, index: int) -> bool:
        return _state(self.generators[index]) != self._at_start[index]


def warn_of_own_generator(who: str, each: str) -> None:
    warnings.warn(
        f"{who} draws from a random generator of its own, so a copy of it would repeat the same "
        f"noise. That generator was given a new seed for each {each}. {ADVICE}",
        stacklevel=4,
    )


def _state(generator: Any) -> bytes:
    if isinstance(generator, np.random.Generator):
        return pickle.dumps(generator.bit_generator.state)
    if isinstance(generator, np.random.RandomState):
        return pickle.dumps(generator.get_state(legacy=False))
    return b"" if isinstance(generator, random.SystemRandom) else pickle.dumps(generator.getstate())


def _restore(generator: Any, state: bytes) -> None:
    if isinstance(generator, np.random.Generator):
        generator.bit_generator.state = pickle.loads(state)
    elif isinstance(generator, np.random.RandomState):
        generator.set_state(pickle.loads(state))
    elif state:
        generator.setstate(pickle.loads(state))


def _seed(generator: Any, text: bytes) -> None:
    number = int.from_bytes(hashlib.sha256(text).digest()[:16])
    if isinstance(generator, np.random.Generator):
        kind: Any = type(generator.bit_generator)
        generator.bit_generator.state = kind(number).state
    elif isinstance(generator, np.random.RandomState):
        generator.seed(np.frombuffer(number.to_bytes(16), "<u4"))
    else:
        generator.seed(number)
