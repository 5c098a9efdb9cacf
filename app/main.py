import importlib
import importlib.util
import sys
from pathlib import Path

# With --dev, Panel runs this file outside its package, which then has to be loaded here.
package = __package__ or "kscore_dashboard"
if package not in sys.modules:
    spec = importlib.util.spec_from_file_location(package, Path(__file__).with_name("__init__.py"))
    assert spec is not None
    sys.modules[package] = importlib.util.module_from_spec(spec)

importlib.import_module(f"{package}.page").serve_page()
