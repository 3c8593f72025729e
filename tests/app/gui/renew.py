"""Takes the stored screenshots, and the pictures in docs/images, afresh.

python -m tests.app.gui.renew [pytest's options, such as -k staffing]
"""

import os
import shutil
import sys
from pathlib import Path

import pytest

if __name__ == "__main__":
    here = Path(__file__).parent
    if not sys.argv[1:]:
        shutil.rmtree(here / "screens", ignore_errors=True)
    os.environ |= {"SIMLATTICE_RENEW": "1", "QT_QPA_PLATFORM": "offscreen"}
    sys.exit(pytest.main([str(here / "test_screens.py"), "-q", *sys.argv[1:]]))
