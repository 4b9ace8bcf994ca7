"""How the reader treats what it has no model of."""

from __future__ import annotations

import sys

from sampling.program.interpreter.values import words

#: Their source is not read. What has no model in them is unknown.
LIBRARIES = sys.stdlib_module_names | words("""
    numpy scipy matplotlib mpl_toolkits pylab pandas seaborn sympy mpmath numba torch tensorflow
    jax sklearn statsmodels plotly bokeh altair tqdm IPython ipywidgets PIL cv2 pytest
    hypothesis joblib rich typer click networkx pymc pymc3 theano cupy derivations
    """)
#: These may be imported for real, to ask which names they have. None of them is the user's code.
INSPECTED = words("""
    builtins math cmath random _random operator itertools functools bisect statistics numbers
    collections abc typing dataclasses enum copy contextlib fractions decimal string time
    datetime sys os warnings logging secrets heapq numpy scipy matplotlib pylab
    """)
#: Functions that show or measure things. They return, and change nothing that a sampler can see.
_QUIET = tuple(
    f"{name}."
    for name in words("""
    matplotlib mpl_toolkits seaborn plotly logging pprint IPython.display textwrap time.time
    time.perf_counter time.process_time time.monotonic time.sleep timeit.default_timer datetime
    sys.stdout sys.stderr numpy.set_printoptions numpy.histogram numpy.histogram2d
    numpy.percentile numpy.quantile numpy.corrcoef numpy.cov numpy.unique numpy.bincount
    scipy.stats.kstest scipy.stats.ks_2samp scipy.stats.describe scipy.stats.shapiro
    scipy.stats.normaltest scipy.stats.chisquare scipy.stats.skew scipy.stats.kurtosis
    scipy.stats.probplot scipy.stats.gaussian_kde
    """)
)
#: While a module loads, and inside `print`, these are taken to change nothing too.
_READING = (
    "scipy.",
    "pandas.",
    "statistics.",
    "sympy.",
    "math.",
    "numpy.",
    "sklearn.",
    "sampling.",
    "derivations.",
)
_WRITING = words("""
    shuffle put put_along_axis putmask place copyto fill_diagonal nan_to_num at rvs seed
    set_state setstate
    """)
#: With these, code can get at any module's variables.
_REFLECTIVE = tuple(
    f"{name}."
    for name in words("""
    sys.modules sys._getframe sys.settrace inspect.currentframe inspect.stack inspect.getmodule
    importlib.import_module importlib.reload unittest.mock mock gc.get_objects gc.get_referrers
    ctypes runpy __main__ builtins.__import__
    """)
)


def is_quiet(dotted: str, loading: bool) -> bool:
    reads = dotted.startswith(_READING) and dotted.rpartition(".")[2] not in _WRITING
    return f"{dotted}.".startswith(_QUIET) or (loading and reads and ".random." not in dotted)


def is_reflective(dotted: str) -> bool:
    return f"{dotted}.".startswith(_REFLECTIVE)
