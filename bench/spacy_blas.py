"""Have spaCy multiply with NumPy's BLAS, where it is imported or given to `spacy train --code`.

spaCy's own BLIS falls back to slow, plain C on processors that it does not know, such as AMD's Zen 3.
"""

from thinc.api import NumpyOps, set_current_ops

set_current_ops(NumpyOps(use_blis=False))
