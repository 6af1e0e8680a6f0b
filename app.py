"""The Streamlit entry, which opens on Calibrate.

`st.navigation` is not used, because a direct link to a fresh server would bypass it. Each page draws the menu.
"""

import runpy
from pathlib import Path

runpy.run_path(str(Path(__file__).parent / "pages" / "calibrate.py"))
