"""The analyst's work, apart from how it is shown. Nothing here touches Streamlit."""

from .acts import perform
from .document import COMMON, PASTED, TABLE_NAMES, TARGET, Document, Source, new_id
from .edits import add_variable, apply_fix, remove_variables
from .examples import EXAMPLES
from .history import Work
from .loading import FILE_KINDS, open_file, use_exposures, use_rules, use_target, with_matrix_of
from .python_call import python_call
from .store import Store

__all__ = [
    "COMMON",
    "EXAMPLES",
    "FILE_KINDS",
    "PASTED",
    "TABLE_NAMES",
    "TARGET",
    "Document",
    "Source",
    "Store",
    "Work",
    "add_variable",
    "apply_fix",
    "new_id",
    "open_file",
    "perform",
    "python_call",
    "remove_variables",
    "use_exposures",
    "use_rules",
    "use_target",
    "with_matrix_of",
]
