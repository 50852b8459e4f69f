"""Make a protocol's runs, but not those that today's code is seen to repeat exactly."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mkoa.study import records


def runs_of_todays_code(protocol, record):
    """For one algorithm. Where its first two runs end as the stored ones did, all are loaded."""
    stored = records.read_record(record)[0]
    parts = []
    for function in protocol.functions:
        one = replace(protocol, functions=[function])
        known, fresh = one.select(stored), replace(one, runs=2).run(workers=1)
        is_same = np.allclose(fresh["error"], known["error"][:2], rtol=1e-9, atol=0)
        parts.append(known if is_same else one.run(workers=1))
    return pd.concat(parts, ignore_index=True)
