"""Rewrite a right answer in each of the unusual styles that some check accepts."""

import numpy as np

from mkoa.course import solved


def as_lists(value):
    if isinstance(value, tuple | list):
        return type(value)(map(as_lists, value))
    return value.tolist() if isinstance(value, np.ndarray) else value


def needs_lists(right, arguments):
    if any(isinstance(argument, np.ndarray) for argument in arguments):
        raise ValueError("the truth value of an array is ambiguous")  # as `if not values` does
    return as_lists(right(*(np.array(a) if isinstance(a, list) else a for a in arguments)))


def returns_lists_and_floats(right, arguments):
    result = right(*arguments)
    return float(result) if np.isscalar(result) else as_lists(result)


def overwrites_its_arguments(right, arguments):
    result = right(*(np.copy(a) if isinstance(a, np.ndarray) else a for a in arguments))
    for argument in arguments:
        if isinstance(argument, np.ndarray) and argument.dtype == float:
            argument[...] = np.nan
    return result


STYLES = [needs_lists, returns_lists_and_floats, overwrites_its_arguments]


def restyled(right, style):
    """The answer in this style, if its check accepts that. It also takes no keyword arguments."""

    def answer(*arguments):
        return style(right, arguments)

    answer.__name__ = right.__name__
    answer.style = style
    return answer if solved(answer) else right
